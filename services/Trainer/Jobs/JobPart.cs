using Forecasting.V1;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Trainer.Jobs;

/// <summary>The fields that every request for an operation has.</summary>
internal sealed record JobPart(
    string RequestId,
    IMessage Plan,
    ForecastTask Task,
    IReadOnlyList<string> SeriesIds,
    IReadOnlyList<SeriesData> Data,
    Duration? Timeout
)
{
    public static JobPart Of(IMessage request) =>
        request switch
        {
            TrainRequest train => new(
                train.RequestId,
                train.Plan ?? new(),
                train.Plan?.Task ?? ForecastTask.Unspecified,
                train.SeriesIds,
                train.Data,
                train.Timeout
            ),
            BacktestRequest backtest => new(
                backtest.RequestId,
                backtest.Plan ?? new(),
                backtest.Plan?.Task ?? ForecastTask.Unspecified,
                backtest.SeriesIds,
                backtest.Data,
                backtest.Timeout
            ),
            OutlookRequest outlook => new(
                outlook.RequestId,
                outlook.Plan ?? new(),
                ForecastTask.Hourly,
                outlook.SeriesIds,
                outlook.Data,
                outlook.Timeout
            ),
            _ => throw new ArgumentException("Not a request for an operation.", nameof(request)),
        };
}
