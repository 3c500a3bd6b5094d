using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.SeasonalNaive;

/// <summary>
/// The same clock hour a week earlier. It is also the fallback of every other method, so it answers whenever any load
/// is known.
/// </summary>
internal sealed class SeasonalNaiveMethod : IHourlyMethod, IHourlyModel
{
    private const int Weeks = 4;

    public string Name => "seasonal-naive";

    public string Summary => "The same hour a week earlier: the baseline that any method must beat.";

    public IReadOnlyList<Setting> Settings => [];

    public int HistoryHours => (Weeks * HoursPerWeek) + 1;

    public static void FillGaps(HourlyWindow window)
    {
        var load = window.Load;
        for (var t = window.Origin; t < load.Length; t++)
        {
            for (var weeks = 1; weeks <= Weeks && !double.IsFinite(load[t]); weeks++)
            {
                load[t] = window.Lag(load, t, weeks * HoursPerWeek);
            }

            for (var days = 1; days < Weeks * 7 && !double.IsFinite(load[t]); days++)
            {
                load[t] = window.Lag(load, t, days * HoursPerDay);
            }

            for (var earlier = t - 1; earlier >= 0 && !double.IsFinite(load[t]); earlier--)
            {
                load[t] = load[earlier];
            }
        }
    }

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context) =>
        new(
            this,
            new()
            {
                Formula = "L(t) = L(t - 1 week)",
                Findings =
                    history.Count < HoursPerWeek
                        ?
                        [
                            Finding.Warning(
                                Codes.HistoryShort,
                                "There is under a week of load, so earlier days or hours stand in for last week's."
                            ),
                        ]
                        : [],
            }
        );

    public IModel Load(int formatVersion, ReadOnlySpan<byte> saved) => this;

    public byte[] Save() => [];

    public void Forecast(ReadOnlySpan<double> state, HourlyWindow window) => FillGaps(window);
}
