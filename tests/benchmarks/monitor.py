"""Ten hours at 30 s steps, warm throughout: temperatures, growth, a rule and the forecast."""

import math
import time

from shared_models.holding import Watch, read_plan
from shared_models.storage import read_item

AT_MOST = {"monitor_10_h_s": 0.5, "monitor_10_h_five_organisms_s": 0.5}
_FIVE = "s-aureus,salmonella,e-coli,listeria,c-perfringens"


def measure():
    return {
        "monitor_10_h_s": min(_seconds("s-aureus") for _ in range(3)),
        "monitor_10_h_five_organisms_s": min(_seconds(_FIVE) for _ in range(3)),
    }


def _seconds(organisms):
    start_s = time.process_time()
    item = read_item({"shape": "cylinder", "size": "50mm", "height": "40mm"})
    watch = Watch(item, read_plan({"organism": organisms, "rule": "four-hour"}))
    for n in range(1200):
        watch.step(30.0, 20 + 6 * math.sin(n / 100), 20 + 7 * math.sin(n / 100 + 0.2))
    assert watch.as_dict()["log_growth"] > 1
    return time.process_time() - start_s
