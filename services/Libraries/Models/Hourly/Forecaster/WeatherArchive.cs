using Forecasting.Series.Data;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Weather forecasts, to be looked up as they stood at an origin.</summary>
public sealed class WeatherArchive
{
    /// <summary>For each input and step, its forecasts in the order of their issue.</summary>
    private readonly Dictionary<(string Input, Instant Start), List<(Instant Issued, double Value)>> _steps = [];
    private readonly Dictionary<string, Instant> _firstIssues = [];

    /// <summary>The archive of finer steps that this one is an hourly view of, if it is one.</summary>
    private (WeatherArchive Archive, Step Step)? _finer;

    public WeatherArchive(IEnumerable<IssuedWeather> values)
    {
        foreach (var value in values)
        {
            Add(value);
        }
    }

    /// <summary>The values held.</summary>
    public int Count { get; private set; }

    public bool IsEmpty => (_finer?.Archive ?? this).Count == 0;

    /// <summary>A view of this archive of finer steps, in which an hour is the mean of its steps.</summary>
    public WeatherArchive ByHour(Step step) => new([]) { _finer = (this, step) };

    /// <summary>Takes a value in, unless it is impossible. It replaces one for the same step and issue.</summary>
    public void Add(IssuedWeather value)
    {
        if (!WeatherRules.IsPossible(value.Input, value.Value))
        {
            return;
        }

        if (!_steps.TryGetValue((value.Input, value.Start), out var issues))
        {
            issues = [];
            _steps[(value.Input, value.Start)] = issues;
        }

        var issued = WholeSeconds(value.Issued);
        var replaced = issues.RemoveAll(issue => issue.Issued == issued);
        var position = issues.FindLastIndex(issue => issue.Issued < issued) + 1;
        issues.Insert(position, (issued, value.Value));
        Count += 1 - replaced;
        _firstIssues[value.Input] = Instant.Min(issued, FirstIssue(value.Input));
    }

    /// <summary>The newest value issued by <paramref name="asOf"/>, or NaN.</summary>
    public double Find(string input, Instant start, Instant asOf)
    {
        if (_finer is var (archive, step))
        {
            return archive.Count == 0 ? double.NaN : archive.MeanOfHour(input, start, asOf, step);
        }

        return Newest(input, start, asOf)?.Value ?? double.NaN;
    }

    /// <summary>When that value was issued, or the start of time.</summary>
    public Instant IssueOf(string input, Instant start, Instant asOf) =>
        (_finer?.Archive ?? this).Newest(input, start, asOf)?.Issued ?? Instant.MinValue;

    /// <summary>When an input was first forecast, or the end of time.</summary>
    public Instant FirstIssue(string input) =>
        _finer?.Archive.FirstIssue(input) ?? _firstIssues.GetValueOrDefault(input, Instant.MaxValue);

    /// <summary>Forgets the steps before a time.</summary>
    public void DropBefore(Instant start)
    {
        foreach (var (key, issues) in _steps)
        {
            if (key.Start < start)
            {
                _steps.Remove(key);
                Count -= issues.Count;
            }
        }
    }

    private double MeanOfHour(string input, Instant start, Instant asOf, Step step)
    {
        Span<double> values = stackalloc double[step.PerHour];
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = Find(input, step.After(start, k), asOf);
        }

        return HourMeans.Mean(values);
    }

    private (Instant Issued, double Value)? Newest(string input, Instant start, Instant asOf)
    {
        if (Count == 0 || !_steps.TryGetValue((input, start), out var issues))
        {
            return null;
        }

        for (var i = issues.Count - 1; i >= 0; i--)
        {
            if (issues[i].Issued <= asOf)
            {
                return issues[i];
            }
        }

        return null;
    }

    /// <summary>Stores keep an issue's time to the second, and a file must give the same answers.</summary>
    private static Instant WholeSeconds(Instant time) => Instant.FromUnixTimeSeconds(time.ToUnixTimeSeconds());
}
