SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE FUNCTION public.corecast_refuse() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE EXCEPTION 'Corecast records are append-only'; END $$;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);

CREATE TABLE public.anchors (
    device text NOT NULL,
    stream text NOT NULL,
    sequence bigint NOT NULL,
    uptime_s double precision NOT NULL,
    "time" timestamp with time zone NOT NULL
);

CREATE TABLE public.malformed (
    number bigint NOT NULL,
    received timestamp with time zone NOT NULL,
    topic text NOT NULL,
    reason text NOT NULL,
    digest text NOT NULL,
    size_bytes bigint NOT NULL,
    start bytea NOT NULL
);

CREATE SEQUENCE public.malformed_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.malformed_number_seq OWNED BY public.malformed.number;

CREATE TABLE public.messages (
    number bigint NOT NULL,
    device text NOT NULL,
    kind text NOT NULL,
    id text NOT NULL,
    time_source text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    received timestamp with time zone NOT NULL,
    stream text,
    instrument text,
    product text,
    lot text,
    operator text,
    verdict text,
    sequence bigint,
    revision bigint,
    uptime_s double precision,
    payload text NOT NULL
);

CREATE SEQUENCE public.messages_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.messages_number_seq OWNED BY public.messages.number;

CREATE TABLE public.sets (
    number bigint NOT NULL,
    device text NOT NULL,
    product text NOT NULL,
    revision bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    text text NOT NULL
);

CREATE SEQUENCE public.sets_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.sets_number_seq OWNED BY public.sets.number;

CREATE TABLE public.statuses (
    device text NOT NULL,
    payload text NOT NULL,
    received timestamp with time zone NOT NULL
);

CREATE TABLE public.verifications (
    number bigint NOT NULL,
    device text NOT NULL,
    id text NOT NULL,
    quantity text NOT NULL,
    "time" timestamp with time zone NOT NULL,
    product text,
    lot text,
    operator text,
    revision bigint,
    estimate_c double precision NOT NULL,
    estimate_u95_k double precision NOT NULL,
    probe_c double precision NOT NULL,
    probe_u95_k double precision NOT NULL
);

CREATE SEQUENCE public.verifications_number_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.verifications_number_seq OWNED BY public.verifications.number;

ALTER TABLE ONLY public.malformed ALTER COLUMN number SET DEFAULT nextval('public.malformed_number_seq'::regclass);

ALTER TABLE ONLY public.messages ALTER COLUMN number SET DEFAULT nextval('public.messages_number_seq'::regclass);

ALTER TABLE ONLY public.sets ALTER COLUMN number SET DEFAULT nextval('public.sets_number_seq'::regclass);

ALTER TABLE ONLY public.verifications ALTER COLUMN number SET DEFAULT nextval('public.verifications_number_seq'::regclass);

INSERT INTO public.alembic_version VALUES ('1');

INSERT INTO public.anchors VALUES ('station-1', '1a1d7379c385117c', 14, 84.75, '2026-12-21 16:04:33.851+09');

INSERT INTO public.malformed VALUES (1, '2026-12-21 16:04:45.431678+09', 'corecast/v1/station-1/result', 'it is not JSON, or is cut short (Expecting value: line 1 column 1 (char 0))', 'f3e90ef5eb638ed4ad806cfd9509198f1461c841230da3a6a764f231d45ce721', 8, '\x6e6f74206a736f6e');

INSERT INTO public.messages VALUES (1, 'station-1', 'ack', '1a1d7379c385117c-1', 'device', '2026-12-21 16:04:31.261+09', '2026-12-21 16:04:31.268223+09', '1a1d7379c385117c', 'station', 'chorizo', NULL, NULL, NULL, 1, 2, 0, '{"product": "chorizo", "revision": 2, "lot": null, "operator": null, "sensor": "simulated", "request": "8c1ab8cda7e5a48d1f10c520ff95449b", "purpose": "coefficients", "accepted": 1, "reason": "", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:31.261Z", "clock_set": 1, "uptime_s": 0.0, "stream": "1a1d7379c385117c", "sequence": 1, "id": "1a1d7379c385117c-1", "format": 1}');
INSERT INTO public.messages VALUES (2, 'station-1', 'ack', '1a1d7379c385117c-2', 'device', '2026-12-21 16:04:31.351+09', '2026-12-21 16:04:31.527229+09', '1a1d7379c385117c', 'station', 'chorizo', NULL, NULL, NULL, 2, 3, 0, '{"product": "chorizo", "revision": 3, "lot": null, "operator": null, "sensor": "simulated", "request": "2d398780e73f6fc9c9bd9d57d300a77d", "purpose": "coefficients", "accepted": 1, "reason": "", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:31.351Z", "clock_set": 1, "uptime_s": 0.0, "stream": "1a1d7379c385117c", "sequence": 2, "id": "1a1d7379c385117c-2", "format": 1}');
INSERT INTO public.messages VALUES (3, 'station-1', 'ack', '1a1d7379c385117c-3', 'device', '2026-12-21 16:04:31.613+09', '2026-12-21 16:04:31.779674+09', '1a1d7379c385117c', 'station', 'sausage', NULL, NULL, NULL, 3, 0, 0, '{"product": "sausage", "revision": 0, "lot": null, "operator": null, "sensor": "simulated", "request": "d4dc6831386a95871f462f21810b6791", "purpose": "command", "accepted": 1, "reason": "", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:31.613Z", "clock_set": 1, "uptime_s": 0.0, "stream": "1a1d7379c385117c", "sequence": 3, "id": "1a1d7379c385117c-3", "format": 1}');
INSERT INTO public.messages VALUES (4, 'station-1', 'result', '1a1d7379c385117c-4', 'device', '2026-12-21 16:04:32.467+09', '2026-12-21 16:04:32.492223+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'fail', 4, 0, 34.5, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.03, "left_oven_s": -19.98, "length_m": 0.1011, "middle_travel_m": -0.1199, "measured_size_m": null, "verdict": "fail", "reasons": "The whole interval, 58.4 to 65.6 \u00b0C, is below the limit of 71.0 \u00b0C.", "core_c": 62.012, "core_u95_k": 3.582, "peak_core_c": 66.545, "surface_c": 76.994, "limit_c": 71.0, "log_reduction": 1.625, "organism": "salmonella", "size_m": 0.036, "residual_k": 0.017, "method": "default", "reject": 1, "trace": "surface_c;1 175 19 18 25 19 19 25 25 25 25 25 25 25 31;2 7126 -33 -27 -31 -27 -20 -29 -29 -26 -25 -26 -21 -23 -28;2 3 -5 0 3 -3 3 0 -2 1 0 -1 2 0 -1;4 180;1 770 -41 -36 -31 -23 -14 -5", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:32.467Z", "clock_set": 1, "uptime_s": 34.5, "stream": "1a1d7379c385117c", "sequence": 4, "id": "1a1d7379c385117c-4", "format": 1}');
INSERT INTO public.messages VALUES (5, 'station-1', 'result', '1a1d7379c385117c-5', 'device', '2026-12-21 16:04:32.701+09', '2026-12-21 16:04:32.779111+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'pass', 5, 0, 42.5, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.09, "left_oven_s": -11.71, "length_m": 0.1, "middle_travel_m": -0.0703, "measured_size_m": null, "verdict": "pass", "reasons": "The whole interval, 72.4 to 79.9 \u00b0C, is above the limit of 71.0 \u00b0C.", "core_c": 76.124, "core_u95_k": 3.749, "peak_core_c": 77.924, "surface_c": 83.4, "limit_c": 71.0, "log_reduction": 113.139, "organism": "salmonella", "size_m": 0.036, "residual_k": 0.046, "method": "default", "reject": 0, "trace": "surface_c;1 112 25 19 19 25 25 25 25 31 31 32 37 38 37;2 7913 -42 -31 -28 -36 -31 -32 -27 -34 -34 -22 -42 -33 -31;2 0 1 -1 0 -1 1 -2 1 1 -2 9 -8 0 0;4 180;1 834 -20 -18 -14 -11 -7 -3", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:32.701Z", "clock_set": 1, "uptime_s": 42.5, "stream": "1a1d7379c385117c", "sequence": 5, "id": "1a1d7379c385117c-5", "format": 1}');
INSERT INTO public.messages VALUES (6, 'station-1', 'result', '1a1d7379c385117c-6', 'device', '2026-12-21 16:04:32.855+09', '2026-12-21 16:04:33.021863+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'pass', 6, 0, 50.625, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.15, "left_oven_s": -3.32, "length_m": 0.1002, "middle_travel_m": -0.0199, "measured_size_m": null, "verdict": "pass", "reasons": "The whole interval, 79.4 to 87.4 \u00b0C, is above the limit of 71.0 \u00b0C.", "core_c": 83.402, "core_u95_k": 3.996, "peak_core_c": 84.15, "surface_c": 86.972, "limit_c": 71.0, "log_reduction": 1013.02, "organism": "salmonella", "size_m": 0.036, "residual_k": 0.01, "method": "default", "reject": 0, "trace": "surface_c;1 112 25 19 19 25 25 25 25 31 31 32 37 38 37;2 8288 -43 -27 -28 -34 -32 -30 -27 -35 -31 -30 -34 -30 -31;2 0 0 1 0 -1 0 0 0 -1 0 0 0 3 -1;4 180;1 870 -10 -9 -7 -5 -4 -1", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:32.855Z", "clock_set": 1, "uptime_s": 50.625, "stream": "1a1d7379c385117c", "sequence": 6, "id": "1a1d7379c385117c-6", "format": 1}');
INSERT INTO public.messages VALUES (7, 'station-1', 'ack', '1a1d7379c385117c-7', 'device', '2026-12-21 16:04:33.008+09', '2026-12-21 16:04:33.069702+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', NULL, 7, 0, 50.625, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "request": "d3522e7354d4276bb9de09f35562420c", "purpose": "command", "accepted": 1, "reason": "", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.008Z", "clock_set": 1, "uptime_s": 50.625, "stream": "1a1d7379c385117c", "sequence": 7, "id": "1a1d7379c385117c-7", "format": 1}');
INSERT INTO public.messages VALUES (8, 'station-1', 'recording', '1a1d7379c385117c-8', 'device', '2026-12-21 16:04:33.786+09', '2026-12-21 16:04:33.801954+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', NULL, 8, 0, 84.75, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "lag_s": 10.44, "samples": 31, "csv": "time_s,surface_c,core_c\n10.4375,72.062219,61.734079\n11.4375,71.837303,61.765009\n12.4375,71.722485,61.776657\n13.4375,71.475531,61.809178\n14.4375,71.272342,61.841725\n15.4375,71.135067,61.838594\n16.4375,70.999246,61.855468\n17.4375,70.79623,61.889695\n18.4375,70.639549,61.912916\n19.4375,70.532508,61.934295\n20.4375,70.317597,61.96094\n21.4375,70.225394,61.970622\n22.4375,70.160239,62.008679\n23.4375,69.990594,62.021931\n24.4375,69.867549,62.041048\n25.4375,69.706306,62.085023\n26.4375,69.567025,62.100099\n27.4375,69.464682,62.121255\n28.4375,69.360808,62.153957\n29.4375,69.248848,62.160023\n30.4375,69.098587,62.175346\n31.4375,69.03698,62.221726\n32.4375,68.920652,62.253836\n33.4375,68.790811,62.269066\n34.4375,68.70232,62.268956\n35.4375,68.61175,62.30659\n36.4375,68.463527,62.324919\n37.4375,68.367821,62.366419\n38.4375,68.284502,62.351739\n39.4375,68.255047,62.390885\n40.4375,68.100293,62.404986\n", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.786Z", "clock_set": 1, "uptime_s": 84.75, "request": "d3522e7354d4276bb9de09f35562420c", "stream": "1a1d7379c385117c", "sequence": 8, "id": "1a1d7379c385117c-8", "format": 1}');
INSERT INTO public.messages VALUES (9, 'station-1', 'result', '1a1d7379c385117c-9', 'device', '2026-12-21 16:04:33.841+09', '2026-12-21 16:04:33.848121+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'pass', 9, 0, 84.75, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.03, "left_oven_s": 5.02, "length_m": 0.101, "middle_travel_m": 0.0302, "measured_size_m": null, "verdict": "pass", "reasons": "The whole interval, 78.5 to 86.4 \u00b0C, is above the limit of 71.0 \u00b0C.", "core_c": 82.453, "core_u95_k": 3.958, "peak_core_c": 83.266, "surface_c": 86.298, "limit_c": 71.0, "log_reduction": 743.69, "organism": "salmonella", "size_m": 0.036, "residual_k": 0.037, "method": "default", "reject": 0, "trace": "surface_c;1 112 19 19 25 25 25 25 25 25 31 32 31 37 38;2 8222 -31 -40 -26 -34 -32 -30 -28 -27 -32 -29 -29 -33 -31;2 2 1 -11 11 -1 -1 0 -1 0 0 0 0 0 0;4 180;1 863 -11 -9 -8 -6 -3 -1", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.841Z", "clock_set": 1, "uptime_s": 84.75, "stream": "1a1d7379c385117c", "sequence": 9, "id": "1a1d7379c385117c-9", "format": 1}');
INSERT INTO public.messages VALUES (10, 'station-1', 'result', '1a1d7379c385117c-10', 'device', '2026-12-21 16:04:33.841+09', '2026-12-21 16:04:33.855293+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'fail', 10, 0, 84.75, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.09, "left_oven_s": 13.28, "length_m": 0.0996, "middle_travel_m": 0.0797, "measured_size_m": null, "verdict": "fail", "reasons": "The whole interval, 57.0 to 64.1 \u00b0C, is below the limit of 71.0 \u00b0C.", "core_c": 60.55, "core_u95_k": 3.532, "peak_core_c": 65.194, "surface_c": 75.797, "limit_c": 71.0, "log_reduction": 0.996, "organism": "salmonella", "size_m": 0.036, "residual_k": 0.045, "method": "default", "reject": 0, "trace": "surface_c;1 112 19 13 18 19 19 25 19 18 25 25 25 25 32;2 7119 -40 -20 -33 -29 -28 -34 -24 -23 -31 -27 -29 -15 -38;2 4 -4 1 -2 0 -1 1 0 0 0 0 -2 11 -8;4 180;1 758 -42 -37 -31 -23 -15 -4", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.841Z", "clock_set": 1, "uptime_s": 84.75, "stream": "1a1d7379c385117c", "sequence": 10, "id": "1a1d7379c385117c-10", "format": 1}');
INSERT INTO public.messages VALUES (11, 'station-1', 'result', '1a1d7379c385117c-11', 'device', '2026-12-21 16:04:33.841+09', '2026-12-21 16:04:33.855293+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'fail', 11, 0, 84.75, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.15, "left_oven_s": 21.7, "length_m": 0.0999, "middle_travel_m": 0.1302, "measured_size_m": null, "verdict": "fail", "reasons": "The whole interval, 62.5 to 69.8 \u00b0C, is below the limit of 71.0 \u00b0C.", "core_c": 66.129, "core_u95_k": 3.654, "peak_core_c": 69.738, "surface_c": 78.687, "limit_c": 71.0, "log_reduction": 5.291, "organism": "salmonella", "size_m": 0.036, "residual_k": 0.011, "method": "default", "reject": 0, "trace": "surface_c;1 106 13 12 13 18 19 13 12 13 18 19 19 19 18;2 7428 -25 -24 -20 -29 -29 -18 -19 -18 -22 -23 -24 -19 -23;2 1 -2 -1 2 1 0 0 -2 0 1 1 -1 1 -1;4 180;1 787 -34 -31 -25 -20 -12 -4", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.841Z", "clock_set": 1, "uptime_s": 84.75, "stream": "1a1d7379c385117c", "sequence": 11, "id": "1a1d7379c385117c-11", "format": 1}');
INSERT INTO public.messages VALUES (12, 'station-1', 'result', '1a1d7379c385117c-12', 'device', '2026-12-21 16:04:33.841+09', '2026-12-21 16:04:33.855293+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'uncertain', 12, 0, 84.75, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.03, "left_oven_s": 30.01, "length_m": 0.1015, "middle_travel_m": 0.1801, "measured_size_m": null, "verdict": "uncertain", "reasons": "Only part of the item was seen, so its middle is unknown.", "core_c": 62.014, "core_u95_k": 4.957, "peak_core_c": 66.401, "surface_c": 76.618, "limit_c": 71.0, "log_reduction": null, "organism": "salmonella", "size_m": 0.036, "residual_k": 0.059, "method": "default", "reject": 0, "trace": "surface_c;1 106 13 12 13 12 13 12 13 12 13 12;2 7215 -27 -21 -20 -44 0 -18 -18 -21 -17 -14;2 3 -2 1 3 -23 20 1 0 -3 0 2;4 180;1 766 -40 -35 -30 -22 -14 -5", "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.841Z", "clock_set": 1, "uptime_s": 84.75, "stream": "1a1d7379c385117c", "sequence": 12, "id": "1a1d7379c385117c-12", "format": 1}');
INSERT INTO public.messages VALUES (13, 'station-1', 'result', '1a1d7379c385117c-13', 'device', '2026-12-21 16:04:33.841+09', '2026-12-21 16:04:33.855293+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'uncertain', 13, 0, 84.75, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.09, "left_oven_s": 35.0, "length_m": 0.0598, "middle_travel_m": 0.2101, "measured_size_m": null, "verdict": "uncertain", "reasons": "Only part of the item was seen, so its middle is unknown. The record is too short: 6 readings over 6.2 s, where at least 8 over 10 s are needed.", "core_c": null, "core_u95_k": null, "peak_core_c": null, "surface_c": null, "limit_c": 71.0, "log_reduction": null, "organism": "salmonella", "size_m": 0.036, "residual_k": null, "method": "default", "reject": 0, "trace": null, "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.841Z", "clock_set": 1, "uptime_s": 84.75, "stream": "1a1d7379c385117c", "sequence": 13, "id": "1a1d7379c385117c-13", "format": 1}');
INSERT INTO public.messages VALUES (14, 'station-1', 'result', '1a1d7379c385117c-14', 'device', '2026-12-21 16:04:33.841+09', '2026-12-21 16:04:33.855293+09', '1a1d7379c385117c', 'station', 'sausage', 'Lé-7', 'AB', 'uncertain', 14, 0, 84.75, '{"product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "sensor": "simulated", "across_m": 0.15, "left_oven_s": 39.09, "length_m": 0.0108, "middle_travel_m": 0.2346, "measured_size_m": null, "verdict": "uncertain", "reasons": "Only part of the item was seen, so its middle is unknown. The item is under three pixels wide, so none shows food alone; move the camera closer. Something came between the camera and the item, such as a hand or steam. The item looks 11 mm across, not 36 mm; check the size and the pixel''s width. The record is too short: 2 readings over 1.2 s, where at least 8 over 10 s are needed.", "core_c": null, "core_u95_k": null, "peak_core_c": null, "surface_c": null, "limit_c": 71.0, "log_reduction": null, "organism": "salmonella", "size_m": 0.036, "residual_k": null, "method": "default", "reject": 0, "trace": null, "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.841Z", "clock_set": 1, "uptime_s": 84.75, "stream": "1a1d7379c385117c", "sequence": 14, "id": "1a1d7379c385117c-14", "format": 1}');

INSERT INTO public.sets VALUES (1, 'station-1', 'chorizo', 2, '2026-12-21 16:04:31.231316+09', '{"signature": "a9b1fdde19f0148c2409d0d900e66a4d8197334f4e05d059291b65571fbf91d2", "product": "chorizo", "revision": 2, "set": {"format": 1, "method": "cooling", "revision": 2, "created": "2026-12-21T07:04:08+00:00", "values": {"h_w_per_m2_k": 10.411760676451769, "wet": 0.00039721451871342276, "conductivity_w_per_m_k": 0.4368362124250642, "heat_capacity_j_per_m3_k": 3355901.2197313383, "surface_offset_k": 0.04414269482355524, "covariance": [[0.002298601642660025, -3.3872422547440577e-05, 0.0012654625368044782, 0.001191115722804215, -0.00037295641825885976], [-3.3872422547440577e-05, 7.94027730350102e-06, 1.0264060586663172e-05, 1.3795385750934577e-05, 6.640639011874197e-05], [0.0012654625368044782, 1.0264060586663172e-05, 0.0008640853180410825, 0.000776891520282811, -5.779998836090786e-05], [0.001191115722804215, 1.3795385750934577e-05, 0.000776891520282811, 0.000793181831439032, 1.8078803328966013e-05], [-0.00037295641825885976, 6.640639011874197e-05, -5.779998836090786e-05, 1.8078803328966013e-05, 0.0013922958771164914]], "item_h_u95": 0.023830360733784507, "item_wet_u95": 5.463789194853763e-06, "item_size_u95": 0.016555186645918672, "shape": "cylinder", "size_m": 0.037, "ambient_c": 18.0, "humidity": 0.5, "emissivity": 0.95, "oven_c": 107.0, "initial_c": 10.0, "listed_conductivity_w_per_m_k": 0.423, "listed_heat_capacity_j_per_m3_k": 3372086.0, "warmest_core_c": 75.99242834391535, "probe_u95_k": 0.5}, "fit": {"previous_revision": 1}}, "checks": {"loss_w_per_m2": 864.8288570265239, "core_c": 74.44485049521143, "upper_core_c": 77.1688945761747}, "format": 1, "purpose": "coefficients", "expires": 1805612671, "device": "station-1", "instrument": "station"}');
INSERT INTO public.sets VALUES (2, 'station-1', 'chorizo', 3, '2026-12-21 16:04:31.328261+09', '{"signature": "0bbaf9c5efbe8e86e1f1bd1ffd933b27b2084d25bc6918c1a17f2b977f184ab6", "product": "chorizo", "revision": 3, "set": {"format": 1, "method": "foods", "revision": 3, "created": "2026-12-21T07:04:26+00:00", "values": {"name": "fish-cake", "food": {"conductivity": 0.4799, "density": 1010.6, "specific_heat": 3654.8, "water": 0.796, "fat": 0.106, "protein": 0.097}, "calibration": {"format": 1, "method": "cooling", "revision": 2, "created": "2026-12-21T07:04:08+00:00", "values": {"h_w_per_m2_k": 10.411760676451769, "wet": 0.00039721451871342276, "conductivity_w_per_m_k": 0.4368362124250642, "heat_capacity_j_per_m3_k": 3355901.2197313383, "surface_offset_k": 0.04414269482355524, "covariance": [[0.002298601642660025, -3.3872422547440577e-05, 0.0012654625368044782, 0.001191115722804215, -0.00037295641825885976], [-3.3872422547440577e-05, 7.94027730350102e-06, 1.0264060586663172e-05, 1.3795385750934577e-05, 6.640639011874197e-05], [0.0012654625368044782, 1.0264060586663172e-05, 0.0008640853180410825, 0.000776891520282811, -5.779998836090786e-05], [0.001191115722804215, 1.3795385750934577e-05, 0.000776891520282811, 0.000793181831439032, 1.8078803328966013e-05], [-0.00037295641825885976, 6.640639011874197e-05, -5.779998836090786e-05, 1.8078803328966013e-05, 0.0013922958771164914]], "item_h_u95": 0.023830360733784507, "item_wet_u95": 5.463789194853763e-06, "item_size_u95": 0.016555186645918672, "shape": "cylinder", "size_m": 0.037, "ambient_c": 18.0, "humidity": 0.5, "emissivity": 0.95, "oven_c": 107.0, "initial_c": 10.0, "listed_conductivity_w_per_m_k": 0.423, "listed_heat_capacity_j_per_m3_k": 3372086.0, "warmest_core_c": 75.99242834391535, "probe_u95_k": 0.5}, "fit": {}}}, "fit": {"previous_revision": 2}}, "checks": {"loss_w_per_m2": 864.8288570265239, "core_c": 74.44485049521143, "upper_core_c": 77.1688945761747, "food_effusivity_-18c": 2007.984027920996, "food_diffusivity_-18c": 5.527239849638914, "food_effusivity_20c": 1331.3640630240852, "food_diffusivity_20c": 1.2992952172225585}, "format": 1, "purpose": "coefficients", "expires": 1805612671, "device": "station-1", "instrument": "station"}');

INSERT INTO public.statuses VALUES ('station-1', '{"state": "offline", "version": "0.1.0", "enrolled": 1, "settings": "{\"food\": \"sausage\", \"shape\": \"cylinder\", \"size\": \"36mm\", \"limit\": \"71C\", \"initial\": \"10C\", \"oven\": \"90C\", \"ambient\": \"20C\", \"h\": 10, \"emissivity\": 0.95}", "health": "stopped", "sensor": "simulated", "missed_rejects": 5, "product": "sausage", "revision": 0, "lot": "L\u00e9-7", "operator": "AB", "revisions": "sausage=0 chorizo=3", "command_serial": 1797836672869, "stream": "1a1d7379c385117c", "first_sequence": 1, "last_sequence": 14, "sent_sequence": 14, "confirmed_sequence": 7, "outbox_depth": 0, "dropped": 0, "device": "station-1", "instrument": "station", "time": "2026-12-21T07:04:33.851Z", "clock_set": 1, "uptime_s": 84.75, "format": 1}', '2026-12-21 16:04:33.855293+09');

INSERT INTO public.verifications VALUES (1, 'station-1', '1a1d7379c385117c-4', 'core_c', '2026-12-21 16:04:48.473667+09', 'sausage', 'Lé-7', 'QA', 0, 62.012, 3.582, 62.3, 0.5);

SELECT pg_catalog.setval('public.malformed_number_seq', 1, true);

SELECT pg_catalog.setval('public.messages_number_seq', 14, true);

SELECT pg_catalog.setval('public.sets_number_seq', 2, true);

SELECT pg_catalog.setval('public.verifications_number_seq', 1, true);

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);

ALTER TABLE ONLY public.anchors
    ADD CONSTRAINT anchors_pkey PRIMARY KEY (device, stream);

ALTER TABLE ONLY public.malformed
    ADD CONSTRAINT malformed_pkey PRIMARY KEY (number);

ALTER TABLE ONLY public.messages
    ADD CONSTRAINT messages_pkey PRIMARY KEY (number);

ALTER TABLE ONLY public.sets
    ADD CONSTRAINT sets_pkey PRIMARY KEY (number);

ALTER TABLE ONLY public.statuses
    ADD CONSTRAINT statuses_pkey PRIMARY KEY (device);

ALTER TABLE ONLY public.verifications
    ADD CONSTRAINT verifications_pkey PRIMARY KEY (number);

CREATE UNIQUE INDEX malformed_by_digest ON public.malformed USING btree (digest);

CREATE INDEX messages_by_device ON public.messages USING btree (device, kind, "time");

CREATE UNIQUE INDEX messages_by_id ON public.messages USING btree (id, device);

CREATE INDEX messages_by_lot ON public.messages USING btree (lot, kind, "time");

CREATE INDEX messages_by_sequence ON public.messages USING btree (device, stream, sequence);

CREATE INDEX messages_by_time ON public.messages USING btree (kind, "time");

CREATE INDEX messages_unsettled ON public.messages USING btree (device, stream, sequence) WHERE (time_source = 'received'::text);

CREATE UNIQUE INDEX sets_by_revision ON public.sets USING btree (device, product, revision);

CREATE INDEX verifications_by_result ON public.verifications USING btree (device, id);

CREATE TRIGGER messages_kept BEFORE DELETE OR UPDATE OF number, device, kind, id, received, stream, instrument, product, lot, operator, verdict, sequence, revision, uptime_s, payload OR TRUNCATE ON public.messages FOR EACH STATEMENT EXECUTE FUNCTION public.corecast_refuse();

CREATE TRIGGER messages_settled_once BEFORE UPDATE ON public.messages FOR EACH ROW WHEN ((NOT ((old.time_source = 'received'::text) AND (new.time_source = 'uptime'::text)))) EXECUTE FUNCTION public.corecast_refuse();

CREATE TRIGGER sets_kept BEFORE DELETE OR UPDATE OR TRUNCATE ON public.sets FOR EACH STATEMENT EXECUTE FUNCTION public.corecast_refuse();

CREATE TRIGGER verifications_kept BEFORE DELETE OR UPDATE OR TRUNCATE ON public.verifications FOR EACH STATEMENT EXECUTE FUNCTION public.corecast_refuse();
