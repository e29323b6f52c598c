"""Generate a school of 20 classes, and time the search for a safer timetable.

python benchmarks/timetable.py [STUDY.json]     with a name, the school is also saved as a study
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

import contagraph

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
PERIODS = (("08:30", "09:50"), ("10:05", "11:25"), ("13:15", "14:35"), ("14:50", "16:10"))
LUNCH = ("11:50", "12:30")
WINGS = {"N": (0, 1), "E": (1, 0), "S": (0, -1), "W": (-1, 0)}


def building() -> dict:
    """Four wings of six rooms around a hall, with a canteen and a yard."""
    nodes, links = [{"name": "Hall", "x": 0, "y": 0}], []
    for wing, (dx, dy) in WINGS.items():
        before = "Hall"
        for k in range(3):
            door, far = f"{wing} door {k + 1}", 3 + 1.7 * k
            nodes.append({"name": door, "x": round(dx * far, 1), "y": round(dy * far, 1)})
            links.append([before, door, 2 if k == 0 else 1])
            for side in (0, 1):
                room, across = f"{wing}{2 * k + side + 1}", 1.4 * (2 * side - 1)
                nodes.append(
                    {"name": room, "x": round(dx * far + dy * across, 1), "y": round(dy * far - dx * across, 1)}
                )
                links.append([door, room, 0.5])
            before = door
    for name, place in (("Canteen", 4.5), ("Yard", -4.5)):
        nodes.append({"name": name, "x": place, "y": place})
        links.append(["Hall", name, 2])
    return {"nodes": nodes, "links": links}


def school(seed: int = 1) -> dict:
    """Four years of five classes, each year with five teachers. Rooms are drawn at random for every period."""
    rng = np.random.default_rng(seed)
    rooms = [f"{wing}{k}" for wing in WINGS for k in range(1, 7)]
    classes = [f"{year}{letter}" for year in range(7, 11) for letter in "ABCDE"]
    rows = []
    for day in DAYS:
        for start, end in PERIODS:
            turn = int(rng.integers(5))
            for k, (name, room) in enumerate(zip(classes, rng.permutation(rooms).tolist(), strict=False)):
                teacher = f"T{k - k % 5 + (k + turn) % 5 + 1}"
                rows += [(name, day, start, end, room), (teacher, day, start, end, room)]
        rows += [(name, day, *LUNCH, ("Canteen", "Yard")[k // 10]) for k, name in enumerate(classes)]
    return {
        "format": 1,
        "title": "A school of twenty classes",
        "description": "Twenty classes and their teachers change rooms all day. Open the Risk tab to see which "
        "corridors and hours matter, then press “Find a safer timetable”.",
        "network": building(),
        "model": {
            "kind": "timetable",
            "lambda": 2e-5,
            "gamma": 0.25,
            "steps": 30,
            "break_rooms": ["Canteen", "Yard"],
            "sizes": dict.fromkeys(classes, 25) | {f"T{k}": 1 for k in range(1, 21)},
            "lessons": [dict(zip(("group", "day", "from", "to", "room"), row, strict=True)) for row in rows],
        },
    }


def main() -> None:
    data = school()
    for name in sys.argv[1:]:
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
        Path(name).write_text(text.replace('{"group"', '\n{"group"').replace('{"name"', '\n{"name"') + "\n", "utf-8")
    study = contagraph.Study(**data)
    contagraph.run(study.with_model({"safer": True, "lessons": study.model.lessons[:20]}))  # compiles the loops
    for safer in (False, True):
        began = time.process_time()
        result = contagraph.run(study.with_model({"safer": safer}), jobs=1)
        print(f"{time.process_time() - began:.2f} s of one core.", *result.words)


if __name__ == "__main__":
    main()
