using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;

namespace Forecasting.Series.Forecasts;

/// <summary>A statistical test's outcome.</summary>
/// <param name="Name">The test, such as "Ljung-Box".</param>
/// <param name="Statistic">Its statistic.</param>
/// <param name="PValue">Its p-value, where it has one.</param>
/// <param name="Conclusion">A plain sentence on what follows.</param>
public sealed record TestResult(string Name, double Statistic, double? PValue, string Conclusion);

/// <summary>What a fit found, for the person who has to defend it.</summary>
public sealed record ModelReport
{
    /// <summary>The model in one line.</summary>
    public string Formula { get; init; } = "";

    /// <summary>Orders found, settings chosen and coefficients, in the order to show them.</summary>
    public IReadOnlyList<(string Name, string Value)> Parameters { get; init; } = [];

    /// <summary>The members of a combination.</summary>
    public IReadOnlyList<(string Name, double Weight)> Parts { get; init; } = [];

    /// <summary>An annual model's values for the years that it was fitted on.</summary>
    public IReadOnlyList<(int Year, double Actual, double Fitted)> Fitted { get; init; } = [];

    /// <summary>Scores on the data fitted, which flatter any model.</summary>
    public Accuracy? InSample { get; init; }

    /// <summary>An hourly model's day-ahead scores on the end of its history, held out from a fit of its own.</summary>
    public Scores? OutOfSample { get; init; }

    /// <summary>The errors behind <see cref="OutOfSample"/>, hour by hour. They are not stored.</summary>
    public HourlySeries? DayAheadErrors { get; init; }

    /// <summary>Tests of the series and of the residuals.</summary>
    public IReadOnlyList<TestResult> Tests { get; init; } = [];

    /// <summary>The best cost after each generation of the search, when there was one.</summary>
    public IReadOnlyList<double> Convergence { get; init; } = [];

    public IReadOnlyList<Finding> Findings { get; init; } = [];
}
