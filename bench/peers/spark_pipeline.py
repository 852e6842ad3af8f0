"""The batch part of `groundstop run --features basic` in Spark: read, join with weather, fit a logit, test it."""

import json
import sys

from pyspark.ml.classification import LogisticRegression
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.functions import vector_to_array
from pyspark.ml.stat import Summarizer
from pyspark.sql import functions as F
from spark_session import encoder, local_session

DAY = 24 * 60
FACTORS = ["Month", "DayOfMonth", "DayOfWeek", "Carrier", "Origin", "Dest", "DepHour", "ArrHour"]
READINGS = ["DryBulb", "DewPoint", "Humidity", "WindSpeed", "Pressure"]
ENDS = ["Origin", "Dest"]
SCHEMAS = {
    "nyc-2017": """Year int, Month int, Day int, DepTime int, CRSDepTime int, DepDelay int, ArrTime int, CRSArrTime int,
        ArrDelay int, Carrier string, Number string, Tail string, Origin string, Dest string, AirTime int,
        Distance int, Hour int, Minute int""",
    "bts-1995": """Year int, Month int, Day int, Weekday int, DepTime int, CRSDepTime int, ArrTime int, CRSArrTime int,
        Carrier string, Number string, Tail string, Elapsed int, ArrDelay int, DepDelay int, Origin string, Dest string,
        Distance int, Cancelled int, Diverted int""",
}


def scheduled_minute(end):
    """Of the local day. Where both scheduled times are 0, it is the actual time less the delay."""
    minute = lambda clock: F.expr(f"{clock} div 100 * 60 + {clock} % 100")
    rebuilt = F.pmod(minute(f"{end}Time") - F.col(f"{end}Delay"), F.lit(DAY))
    return F.when(F.expr("CRSDepTime = 0 and CRSArrTime = 0"), rebuilt).otherwise(minute(f"CRS{end}Time"))


def read_flights(spark, plan, airports):
    """Times are minutes since 1970."""
    flights = spark.read.csv(plan["flights"], SCHEMAS[plan["layout"]], header=True, nullValue="NA")
    flights = flights.where("ArrDelay is not null")
    if len(plan["flights"]) < plan["cores"]:
        flights = flights.repartition(plan["cores"])
    zones = airports.groupBy("code").agg(F.first("zone").alias("zone"))
    for end in ENDS:
        flights = flights.join(F.broadcast(zones.toDF(end, f"{end}Zone")), end)
    date = F.make_date("Year", "Month", "Day")
    local = lambda end: F.timestamp_seconds((F.unix_date(date) * DAY + scheduled_minute(end)) * 60)
    utc = lambda end, zone: F.unix_seconds(F.to_utc_timestamp(local(end), F.col(zone))) / 60
    departure = utc("Dep", "OriginZone")
    arrival = departure + F.pmod(utc("Arr", "DestZone") - departure, F.lit(DAY))
    return flights.select(
        "Carrier",
        *ENDS,
        F.to_date(local("Dep")).alias("Date"),
        F.month(local("Dep")).alias("Month"),
        F.dayofmonth(local("Dep")).alias("DayOfMonth"),
        F.weekday(local("Dep")).alias("DayOfWeek"),
        F.hour(local("Dep")).alias("DepHour"),
        F.hour(local("Arr")).alias("ArrHour"),
        departure.alias("Departure"),
        F.greatest(departure, arrival + F.col("ArrDelay")).alias("Known"),
        (F.col("ArrDelay") >= 15).cast("double").alias("label"),
    ).where("Departure is not null and ArrHour is not null")


def read_weather(spark, plan, airports):
    """For each airport and hour, the newest report of the last three hours. ISD-Lite has at most one an hour."""
    field = lambda start, width: F.nullif(F.substring("value", start, width).cast("int"), F.lit(-9999))
    magnus = lambda tenths: 17.625 * tenths / (2430.4 + tenths)
    dry_bulb, dew_point = field(14, 6), field(20, 6)
    humidity = 100 * F.exp(magnus(dew_point) - magnus(dry_bulb))
    readings = [dry_bulb, dew_point, F.when(humidity <= 100, humidity), field(38, 6), field(26, 6)]
    reports = spark.read.text(plan["weather"]).select(
        F.substring("_metadata.file_name", 8, 5).alias("wban"),
        (F.unix_date(F.make_date(field(1, 4), field(6, 2), field(9, 2))) * 24 + field(12, 2)).alias("Reported"),
        F.struct(*(value.cast("double").alias(name) for name, value in zip(READINGS, readings))).alias("Readings"),
    )
    return (
        reports.join(F.broadcast(airports.select("code", "wban").distinct()), "wban")
        .withColumn("Hour", F.explode(F.sequence("Reported", F.col("Reported") + 2)))
        .groupBy("code", "Hour")
        .agg(F.max_by("Readings", "Reported").alias("Readings"))
        .select("code", "Hour", "Readings.*")
    )


def join_weather(flights, weather):
    flights = flights.withColumn("Hour", F.floor(F.col("Departure") / 60))
    for end in ENDS:
        flights = flights.join(weather.toDF(end, "Hour", *(name + end for name in READINGS)), [end, "Hour"], "left")
    return flights


def split_by_time(flights):
    days = sorted(flights.groupBy("Date").agg(F.min("Departure")).collect())
    test_days = days[-((len(days) + 4) // 5) :]
    is_test = F.col("Date") >= test_days[0][0]
    return flights.where(~is_test & (F.col("Known") < min(first for _, first in test_days))), flights.where(is_test)


def fill_missing(train, test, numbers):
    """A missing number gets the training mean, and an indicator."""
    means = train.agg(*(F.avg(name).alias(name) for name in numbers)).first().asDict()
    indicators = {f"{name}Missing": F.isnull(name).cast("double") for name in numbers}
    train, test = (part.withColumns(indicators).fillna(means) for part in (train, test))
    return train, test, [*numbers, *indicators]


def log_odds(model, levels, feature_means):
    """A level that training lacked, such as a later month, gets the mean effect of its factor."""
    effects = model.coefficients.toArray() * feature_means.toArray()
    total, first = vector_to_array("rawPrediction")[1], 0
    for name, known in zip(FACTORS, map(len, levels)):
        total += F.when(F.col(f"{name}Index") == known, float(effects[first : first + known].sum())).otherwise(0)
        first += known + 1
    return total


def main():
    plan = json.loads(sys.argv[1])
    spark = local_session(plan)
    airports = spark.read.csv(plan["airports"], header=True)
    flights, numbers = read_flights(spark, plan, airports), []
    if plan["weather"]:
        flights = join_weather(flights, read_weather(spark, plan, airports).cache())
        numbers = [name + end for end in ENDS for name in READINGS]
    train, test = split_by_time(flights.cache())
    if numbers:
        train, test, numbers = fill_missing(train, test, numbers)

    encoding = encoder(FACTORS, numbers).fit(train)
    # A checkpoint drops the query plan, which would otherwise travel with the tasks of every iteration.
    train = encoding.transform(train).select("label", "features").localCheckpoint()
    train_rows, feature_means = train.agg(F.count("*"), Summarizer.mean(F.col("features"))).first()
    model = LogisticRegression().fit(train)
    score = log_odds(model, encoding.stages[0].labelsArray, feature_means)
    scored = model.transform(encoding.transform(test)).select("label", score.alias("score"))
    auc = BinaryClassificationEvaluator(rawPredictionCol="score").evaluate(scored)
    print(json.dumps({"trainRows": train_rows, "testRows": test.count(), "AUC": auc}))
    spark.stop()


main()
