"""What both Spark jobs need: a local session, and factors as sparse indicators."""

from pyspark.ml import Pipeline
from pyspark.ml.feature import OneHotEncoder, StringIndexer, VectorAssembler
from pyspark.sql import SparkSession


def local_session(plan):
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.memory": plan["heap"],
        "spark.driver.extraJavaOptions": "-XX:+UseParallelGC",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
        "spark.sql.session.timeZone": "UTC",
        "spark.sql.constraintPropagation.enabled": "false",
        "spark.sql.shuffle.partitions": plan["cores"],
        # Small files would each be a partition, and each partition costs a task in every iteration of a fit.
        "spark.sql.files.maxPartitionNum": plan["cores"],
    }
    return SparkSession.builder.master(f"local[{plan['cores']}]").config(map=settings).getOrCreate()


def encoder(factors, numbers=()):
    """Makes the column `features`. A factor has a slot for each level, then an empty one for unseen levels."""
    indexes = [f"{name}Index" for name in factors]
    indicators = [f"{name}Indicators" for name in factors]
    return Pipeline(
        stages=[
            StringIndexer(inputCols=factors, outputCols=indexes, handleInvalid="keep"),
            OneHotEncoder(inputCols=indexes, outputCols=indicators, dropLast=False),
            VectorAssembler(inputCols=[*indicators, *numbers], outputCol="features"),
        ]
    )
