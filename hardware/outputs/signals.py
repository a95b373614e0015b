"""What a panel's lights and buzzer do, on a Pi and on a Pico."""

BLINK_S = 0.25
BEEP_GAP_S = 0.1
# Each beep's length and how many: the verdicts can be told apart without looking.
BEEPS = {
    "HOLD": (0.05, 1),
    "PASS": (0.1, 2),
    "FAIL": (1.5, 1),
    "RETRY": (0.25, 4),
    "DONE": (0.5, 1),
}
