"""Uploads a CSV, trains on it, and watches its forecasts. Arguments: ADDRESS FILE"""

import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import grpc
from forecasting.v1 import diagnostics_pb2, intake_pb2, series_pb2, serving_pb2, trainer_pb2
from forecasting.v1.diagnostics_pb2_grpc import DiagnosticsServiceStub
from forecasting.v1.serving_pb2_grpc import ServingServiceStub
from forecasting.v1.trainer_pb2_grpc import TrainerServiceStub

SERIES = "python"


def upload(channel: grpc.Channel, path: Path) -> None:
    calendar = series_pb2.Calendar(holiday_codes=["CA-ON"])
    options = intake_pb2.ReadOptions(time_zone="America/Toronto", calendar=calendar, defer_screening=True)
    file = intake_pb2.FileChunk(name=path.name, content=path.read_bytes())
    read = DiagnosticsServiceStub(channel).Read(diagnostics_pb2.ReadRequest(options=options, files=[file]))

    def parts() -> Iterator[serving_pb2.UploadSeriesRequest]:
        for part in read.parts:
            part.series.id = SERIES
            yield serving_pb2.UploadSeriesRequest(part=part)

    ServingServiceStub(channel).UploadSeries(parts())


def train(channel: grpc.Channel) -> None:
    trainer = TrainerServiceStub(channel)
    plan = trainer_pb2.TrainingPlan(promotion=trainer_pb2.PROMOTION_ALWAYS)
    started = trainer.Train(trainer_pb2.TrainRequest(series_ids=[SERIES], plan=plan))
    *_, last = trainer.WatchOperation(trainer_pb2.WatchOperationRequest(operation_id=started.operation.id))
    if last.operation.state != trainer_pb2.OPERATION_STATE_SUCCEEDED:
        sys.exit(f"Training failed: {last.operation.error.message}")


def watch(channel: grpc.Channel) -> None:
    serving = ServingServiceStub(channel)
    updates = serving.WatchForecasts(serving_pb2.WatchForecastsRequest(series_ids=[SERIES]))
    # An update without a forecast is a heartbeat.
    for forecast in islice((update.forecast for update in updates if update.HasField("forecast")), 3):
        hour = forecast.hours[0]
        print(f"{forecast.method} forecasts {hour.load:.0f} for {hour.start_time.ToJsonString()}")

        # Stands in for a meter. Each reading brings the next forecast.
        reading = series_pb2.Reading(start_time=hour.start_time, load=hour.load)
        serving.AppendReadings(serving_pb2.AppendReadingsRequest(series_id=SERIES, readings=[reading]))


if __name__ == "__main__":
    with grpc.insecure_channel(sys.argv[1]) as server:
        upload(server, Path(sys.argv[2]))
        train(server)
        watch(server)
