"""MLlib's logistic regression, by L-BFGS to its default tolerance."""

import json
import sys
import time

from pyspark.ml.classification import LogisticRegression
from spark_session import encoder, local_session

plan = json.loads(sys.argv[1])
spark = local_session(plan)
with open(plan["file"], encoding="utf-8") as file:
    names = file.readline().strip().split(",")
schema = ", ".join(f"{name} {'double' if name == 'ArrDel15' else 'string'}" for name in names)
flights = spark.read.csv(plan["file"], schema, header=True).select("ArrDel15", *plan["factors"]).cache()
rows = flights.count()

started = time.perf_counter()
# The fit caches its input itself, in blocks.
encoded = encoder(plan["factors"]).fit(flights).transform(flights)
model = LogisticRegression(labelCol="ArrDel15", maxIter=1000).fit(encoded)
seconds = time.perf_counter() - started

print(json.dumps({"rows": rows, "deviance": 2 * rows * model.summary.objectiveHistory[-1], "fitSeconds": seconds}))
spark.stop()
