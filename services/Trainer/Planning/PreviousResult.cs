using Forecasting.Models.Outlooks;
using Forecasting.Models.Planning;
using Forecasting.Series.Problems;

namespace Forecasting.Trainer.Planning;

/// <summary>An earlier result, whose values are set beside those that they match.</summary>
internal sealed class PreviousResult
{
    private readonly Dictionary<string, double> _values = new(Assumptions.Names);
    private bool _wasMatched;

    public PreviousResult(IEnumerable<V1.PreviousForecast> rows)
    {
        foreach (var row in rows.Where(row => double.IsFinite(row.Forecast)))
        {
            var period = row.Period.Length > 0 ? row.Period : Season.Year.Name;
            var measure = row.Measure.Length > 0 ? row.Measure : nameof(V1.Measure.Peak);
            _values[Key(row.SeriesId, AssumptionsContract.ScenarioOf(row.Scenario), row.Year, period, measure)] =
                row.Forecast;
        }
    }

    /// <summary>What to say once every period has been offered.</summary>
    public IEnumerable<Finding> Findings
    {
        get
        {
            if (_values.Count > 0 && !_wasMatched)
            {
                const string Message =
                    "No row of `previous` has the series, scenario, year and period of one here, so no "
                    + "change is shown. "
                    + "Give an earlier result of the same series.";
                yield return Finding.Warning(Codes.PreviousUnmatched, Message);
            }
        }
    }

    public V1.OutlookPeriod AddTo(V1.OutlookPeriod period)
    {
        foreach (var series in (string[])[period.SeriesId, ""])
        {
            if (
                _values.TryGetValue(
                    Key(series, period.Scenario, period.Year, period.Period, $"{period.Measure}"),
                    out var value
                )
            )
            {
                period.Previous = value;
                _wasMatched = true;
                break;
            }
        }

        return period;
    }

    private static string Key(string series, string scenario, int year, string period, string measure) =>
        string.Join('\n', series, scenario, year, period, measure);
}
