"""River's logit, test then train. Indicators go in as a sparse dict, which is faster than its OneHotEncoder."""

import csv
import json
import math
import sys

from river import linear_model, optim

model = linear_model.LogisticRegression(optimizer=optim.AdaGrad(0.08))
rows, loss = 0, 0.0
with open(json.loads(sys.argv[1])["file"], newline="", encoding="utf-8") as file:
    lines = csv.reader(file)
    next(lines)
    for label, weekday, dep_hour, arr_hour, carrier, origin, dest in lines:
        x = {
            f"w{weekday}": 1.0,
            f"h{dep_hour}": 1.0,
            f"a{arr_hour}": 1.0,
            f"c{carrier}": 1.0,
            f"o{origin}": 1.0,
            f"o{origin}h{dep_hour}": 1.0,
            f"o{origin}c{carrier}": 1.0,
            f"d{dest}": 1.0,
            f"d{dest}a{arr_hour}": 1.0,
            f"d{dest}c{carrier}": 1.0,
        }
        late = label == "1"
        loss -= math.log(model.predict_proba_one(x)[late])
        model.learn_one(x, late)
        rows += 1
print(json.dumps({"rows": rows, "logLoss": loss / rows}))
