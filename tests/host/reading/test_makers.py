"""Made-up readings in the layouts of loggers' exports: 4, 5 and 10 °C, a minute apart."""

import pytest

LAYOUTS = {
    "campbell": '"TOA5","Store","CR1000","1234"\n"TIMESTAMP","RECORD","BattV_Min","Air_Min"\n'
    '"TS","RN","Volts","Deg F"\n"","","Min","Min"\n"2025-03-04 23:59:00",0,12.9,39.2\n'
    '"2025-03-04 24:00:00",1,12.9,41\n"2025-03-05 00:01:00",2,12.9,50\n'
    '"2025-03-05 00:02:00",3,12.9,"NAN"\n',
    "tinytag": ",Time,1,2\nS/N,,700001,700001\nType,,TGU-4500,TGU-4500\nDescription,,Store,Store\n"
    "Property,,Temperature,Humidity\n1,04 Mar 2025 10:00:00,4.000 °C,80.1 %RH\n"
    "2,04 Mar 2025 10:01:00,5.000 °C,80.2 %RH\n3,04 Mar 2025 10:02:00,10.000 °C,80.3 %RH\n",
    "govee": "Timestamp for sample frequency every 1 min min, Temperature_Fahrenheit,"
    "Relative_Humidity\n2025-03-04 10:00:00,39.2,50\n2025-03-04 10:01:00,41,50\n"
    "2025-03-04 10:02:00,50,50\n",
    "home assistant": "entity_id,state,last_changed\n"
    "sensor.fridge_temperature,4,2025-03-04T10:00:00.000Z\n"
    "sensor.fridge_temperature,5,2025-03-04T10:01:00.000Z\n"
    "sensor.fridge_temperature,unavailable,2025-03-04T10:01:30.000Z\n"
    "sensor.fridge_temperature,10,2025-03-04T10:02:00.000Z\n"
    "sensor.fridge_humidity,70,2025-03-04T10:00:10.000Z\n"
    "sensor.fridge_humidity,71,2025-03-04T10:09:10.000Z\n",
    "testo": "Gerätename: Lager;;;\nStartzeit: 04.03.2025 10:00:00;;Minimum;Maximum\n"
    "Messpunkte: 3;Kanal 1 [°C];4,0;10,0\n\nid;Datum;Uhrzeit;Kanal 1 [°C];Kanal 2 [%rF]\n"
    "1;04.03.2025;10:00:00;4,0;55,1\n2;04.03.2025;10:01:00;5,0;55,2\n"
    "3;04.03.2025;10:02:00;10,0;55,0\n",
    "elitech": "Start Time,Stop Time,Readings\n2025-03-04 10:00:00,2025-03-04 10:02:00,3\n\n"
    "No.,Time,Temperature°C,Humidity%\n1,2025-03-04 10:00:00,4.0,50\n"
    "2,2025-03-04 10:01:00,5.0,50\n3,2025-03-04 10:02:00,10.0,50\n",
    "logtag": "Index,Date,Time,Elapsed,Readings (°F),Events\n"
    "1,3/4/2025,11:59:00 p.m.,00:00:00,39.2,\n2,3/5/2025,12:00:00 a.m.,00:01:00,41.0,Inspected\n"
    "3,3/5/2025,12:01:00 a.m.,00:02:00,50.0,\n",
    "lascar": "Store,Time,Celsius(°C),High Alarm,Humidity(%rh),dew point(°C),Serial Number\n"
    "1,04/03/2025 10:00:00,4.0,8,50,-5.1,0100\n2,04/03/2025 10:01:00,5.0,8,50,-4.2\n"
    "3,04/03/2025 10:02:00,10.0,8,50,0.1\n",
    "madgetech": "Device Name:,Temp101\nSerial Number:,A1\n\n,,,Channel 1\n"
    "Date,Time,Time Zone,Temperature (K)\n3/4/2025,10:00:00 AM,-05:00,277.15\n"
    "3/4/2025,10:01:00 AM,-05:00,278.15\n3/4/2025,10:02:00 AM,-05:00,283.15\n",
    "thermoworks": 'DateTime,Probe 1 (°F),Probe 2 (°F)\n"Mar 4, 2025 10:02:00 AM",50,OPEN\n'
    '"Mar 4, 2025 10:01:00 AM",41,OPEN\n"Mar 4, 2025 10:00:00 AM",39.2,OPEN\n',
    "fluke": "Reading\tT1\tUnits\tTime\n1\t4.0\t°C\t10:00:00\n2\t5.0\t°C\t10:01:00\n"
    "3\t10.0\t°C\t10:02:00\n4\tOL\t°C\t10:03:00\nMax\t10.0\t°C\t10:02:00\n",
    "ibutton": "Mission Start Time:  Tue Mar 04 10:00:00 CET 2025\n\nDate/Time,Unit,Value\n"
    "Tue Mar 04 10:00:00 CET 2025,C,4\nTue Mar 04 10:01:00 CET 2025,C,5\n"
    "Tue Mar 04 10:02:00 CET 2025,C,10\n",
    "hobo": '"Plot Title: 1"\n"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 1)","Stopped"\n'
    "1,03/04/25 11:59:00 PM,39.2,\n2,03/05/25 12:00:00 AM,41,\n3,03/05/25 12:00:00 AM,,Logged\n"
    "4,03/05/25 12:01:00 AM,50,\n",
    "unit columns": "Date,Time,Value,Unit,Value,Unit\n2025/03/04,10:00:00,39.2,DEGREE F,50,%RH\n"
    "2025/03/04,10:01:00,41,DEGREE F,50,%RH\n2025/03/04,10:02:00,50,DEGREE F,50,%RH\n",
    "one unit column": "Time,T1,T2,Unit\n10:00:00 4/3/25,+ 39.2,OL,F\n10:01:00 4/3/25,+ 41,OL,F\n"
    "10:02:00 4/3/25,+ 50,OL,F\n",
    "unnamed unit column": "Reading,Sample,,Start Time\n1,39.2,°F,10:00:00\n2,41.0,°F,10:01:00\n"
    "3,50.0,°F,10:02:00\n",
    "pico": '"","Channel 1 Last (C)"\n"00:00:00","4"\n"00:01:00","5"\n"00:02:00","10"\n',
    "wellzion": "Index,Timestamp,Thermocouple(°C),Logger Name\n0,10:00:00,-270.0,Store\n"
    "1,10:01:00,4\n2,10:02:00,5\n3,10:03:00,10\n",
    "another language": "Päivä;Kello;Lämpötila °C\n4.3.2025;10:00;4\n4.3.2025;10:01;5\n"
    "4.3.2025;10:02;10\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_needs_no_flag(corecast, tmp_path, layout):
    (tmp_path / "log.csv").write_text(LAYOUTS[layout], encoding="utf-8")
    told = corecast("inspect", tmp_path / "log.csv", "--json").json()
    assert (told["samples"], told["duration_s"]) == (3, 120)
    assert [(each["min_c"], each["max_c"]) for each in told["channels"]] == [(4, 10)]
