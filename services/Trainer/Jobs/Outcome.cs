using Forecasting.Series.Problems;

namespace Forecasting.Trainer.Jobs;

/// <summary>What came of one piece of a job: its result, or the reason why it has none.</summary>
internal readonly record struct Outcome<T>(T? Result, ForecastingException? Refusal);
