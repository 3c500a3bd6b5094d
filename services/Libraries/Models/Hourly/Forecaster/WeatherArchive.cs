using Forecasting.Series.Data;
using Forecasting.Series.Screening;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Weather forecasts, to be looked up as they stood at an origin. Times are Unix seconds.</summary>
public sealed class WeatherArchive
{
    private readonly Dictionary<(string Input, long Start), List<(long Issued, double Value)>> _hours = [];
    private readonly Dictionary<string, long> _firstIssues = [];

    public WeatherArchive(IEnumerable<IssuedWeather> values)
    {
        foreach (var value in values)
        {
            Add(value);
        }
    }

    /// <summary>The values held.</summary>
    public int Count { get; private set; }

    /// <summary>Takes a value in, unless it is impossible. It replaces one for the same hour and issue.</summary>
    public void Add(IssuedWeather value)
    {
        if (!WeatherRules.IsPossible(value.Input, value.Value))
        {
            return;
        }

        var (key, issued) = ((value.Input, value.Start.ToUnixTimeSeconds()), value.Issued.ToUnixTimeSeconds());
        var issues = _hours.TryGetValue(key, out var known) ? known : _hours[key] = [];
        Count += 1 - issues.RemoveAll(issue => issue.Issued == issued);
        issues.Insert(issues.FindLastIndex(issue => issue.Issued < issued) + 1, (issued, value.Value));
        _firstIssues[value.Input] = Math.Min(issued, FirstIssue(value.Input));
    }

    /// <summary>The newest value issued by <paramref name="asOf"/>, or NaN.</summary>
    public double Find(string input, long start, long asOf)
    {
        if (Count > 0 && _hours.TryGetValue((input, start), out var issues))
        {
            for (var i = issues.Count - 1; i >= 0; i--)
            {
                if (issues[i].Issued <= asOf)
                {
                    return issues[i].Value;
                }
            }
        }

        return double.NaN;
    }

    /// <summary>When an input was first forecast, or the end of time.</summary>
    public long FirstIssue(string input) => _firstIssues.GetValueOrDefault(input, long.MaxValue);

    /// <summary>Forgets the hours before a time.</summary>
    public void DropBefore(long start)
    {
        foreach (var (key, issues) in _hours)
        {
            Count -= key.Start < start && _hours.Remove(key) ? issues.Count : 0;
        }
    }
}
