using Forecasting.Hosting.Contracts;
using Forecasting.Series.Problems;
using Forecasting.Trainer.Operations;
using Forecasting.V1;
using Google.Protobuf;

namespace Forecasting.Trainer.Jobs;

/// <summary>Joins the parts of a request into a job, refusing whatever can be known to be wrong before it runs.</summary>
internal sealed class JobReader(Limits limits)
{
    private readonly SeriesAssembler _series = new(limits);
    private readonly List<string> _storedIds = [];
    private IMessage? _plan;

    public string RequestId { get; private set; } = "";

    public TimeSpan? Timeout { get; private set; }

    public int StoredCount => _storedIds.Count;

    public static Job Read(OperationKind kind, IEnumerable<byte[]> parts, Limits limits)
    {
        var reader = new JobReader(limits);
        foreach (var part in parts)
        {
            reader.Add(
                kind == OperationKind.Train
                    ? TrainRequest.Parser.ParseFrom(part)
                    : BacktestRequest.Parser.ParseFrom(part)
            );
        }

        return reader.Build();
    }

    public void Add(IMessage part)
    {
        var (requestId, plan, ids, data, timeout) = part switch
        {
            TrainRequest train => (
                train.RequestId,
                (IMessage)(train.Plan ?? new()),
                train.SeriesIds,
                train.Data,
                train.Timeout
            ),
            BacktestRequest backtest => (
                backtest.RequestId,
                backtest.Plan ?? new(),
                backtest.SeriesIds,
                backtest.Data,
                backtest.Timeout
            ),
            _ => throw new ArgumentException("Not a request for an operation.", nameof(part)),
        };
        if (_plan is null)
        {
            (_plan, RequestId, Timeout) = (plan, requestId, timeout?.ToLength("timeout"));
        }

        _storedIds.AddRange(ids);
        foreach (var values in data)
        {
            _series.Add(values);
        }
    }

    public Job Build()
    {
        var (sent, stored) = (_series.Build(), _storedIds.Distinct().ToList());
        if (sent.Count + stored.Count == 0 || sent.Any(series => stored.Contains(series.Info.Id)))
        {
            throw new ForecastingException(
                Codes.NoSeries,
                "The request must give each series once. Send it in data, or name a stored one in series_ids."
            )
            {
                Field = "data",
            };
        }

        return _plan is TrainingPlan training
            ? new TrainingJob(training, sent, stored)
            : new BacktestJob((V1.BacktestPlan)_plan!, sent, stored, limits);
    }
}
