"""The prober: a food's thermal properties, and the design of point probes."""

from edge.console import Command
from host.descriptor import Descriptor, FileKind

PROBE_RECORD = FileKind(
    "a prober's record", "time and rise", lambda log: log.has("rise"), is_distinct=False
)

DESCRIPTOR = Descriptor(
    name="prober",
    method="probe",
    title="Thermal prober",
    key="conductivity_w_per_m_k",
    u95_key="conductivity_u95_w_per_m_k",
    label="Conductivity",
    unit="W/mK",
    note="not a safety test",
    on_request=True,
    since="the heater went on",
    profile_title="Around the probe, at the end of heating",
    profile_note="As an ideal heater would warm this food.",
    package=__name__,
    why_no_core="A prober measures thermal properties, and has no core temperature to verify. "
    "Check it by measuring a reference material, such as agar gel or glycerol",
    files=(PROBE_RECORD,),
    conditions={"power_w": "at {:g} W", "baseline_c": "from {:.1f} °C"},
    commands={
        "probe": Command(
            "commands.probe", "A food's thermal properties and water, from a probe record"
        ),
        "design-probe": Command(
            "commands.design_probe", "A point probe's errors and smallest sample"
        ),
    },
    calibrations={
        "probe": Command("commands.calibrate_probe", "Fit a thermal probe to reference materials")
    },
    demos={"prober": "demo"},
    forms="forms",
)
