using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>Fills in a window's weather from its origin on, as it was known, and says how wrong each hour's temperature may be.</summary>
internal static class FutureWeather
{
    /// <summary>The day-ahead error assumed of an issued forecast that calibration has not seen.</summary>
    private const double TypicalErrorCelsius = 1.5;

    /// <param name="model">The model, for its normals.</param>
    /// <param name="window">The window.</param>
    /// <param name="source">The weather.</param>
    /// <param name="asOf">The latest issue time allowed, in Unix seconds.</param>
    /// <param name="isReplay">Whether the hours are past, so that the window already holds what was measured.</param>
    /// <param name="doubts">Receives one for each hour wanted. Later hours of the window get only the weather that is known.</param>
    /// <param name="findings">Hears of normal weather.</param>
    /// <returns>Whether any issued weather was used.</returns>
    public static bool Fill(
        CalibratedModel model,
        HourlyWindow window,
        IHourlySource source,
        long asOf,
        bool isReplay,
        Span<WeatherDoubt> doubts,
        List<Finding>? findings
    )
    {
        var (first, sawIssued) = (window.TimeAt(window.Origin).ToUnixTimeSeconds(), false);
        foreach (var normal in model.Normals)
        {
            var name = normal.Saved.Input;
            var column = window.Input(name);
            int missing = 0,
                firstMissing = 0,
                lastMissing = 0;
            for (int h = 0, t = window.Origin; t < window.Count; h++, t++)
            {
                var start = first + (h * 3600L);
                var exact =
                    source.MayStandIn(name, start, asOf)
                    && (isReplay ? column[t] : source.Input(name, start)) is var given
                    && WeatherRules.IsPossible(name, given)
                        ? given
                        : double.NaN;
                var issued =
                    start + 3600 <= asOf && double.IsFinite(exact) ? double.NaN : source.Issued.Find(name, start, asOf);
                var (isIssued, declared) = (double.IsFinite(issued), window.Info.WeatherErrorCelsius);
                var dayAheadError =
                    !isIssued ? declared
                    : model.Calibration.Saved.SawIssuedWeather ? 0
                    : declared > 0 ? declared
                    : TypicalErrorCelsius;
                var doubt = Math.Min(
                    dayAheadError * Growth((start - asOf) / 3600.0),
                    Math.Max(dayAheadError, normal.Deviation)
                );
                var kind =
                    isIssued || doubt == 0 || source.IsOnRecord(start) ? WeatherSource.Kept : WeatherSource.Passing;
                sawIssued |= isIssued;
                column[t] = isIssued ? issued : exact;
                if (h >= doubts.Length)
                {
                    continue;
                }

                if (!double.IsFinite(column[t]))
                {
                    (column[t], doubt, kind) = (normal.At(window, t), normal.Deviation, WeatherSource.Normal);
                    (firstMissing, lastMissing) = (missing++ == 0 ? t : firstMissing, t);
                }

                doubts[h] = name == InputNames.Temperature ? new(doubt, kind) : doubts[h];
            }

            if (missing > 0)
            {
                findings?.Add(
                    Missing(
                        name,
                        missing,
                        window.TimeAt(firstMissing),
                        window.TimeAt(lastMissing + 1),
                        window.Info.Zone
                    )
                );
            }
        }

        return sawIssued;
    }

    /// <summary>A weather forecast's error as a multiple of its day-ahead error: it roughly doubles in five days.</summary>
    private static double Growth(double leadHours) => leadHours < 0 ? 0 : Math.Max(1, 0.8 + (leadHours / 120));

    private static Finding Missing(string input, int hours, Instant start, Instant end, DateTimeZone zone) =>
        Finding.Warning(
            Codes.WeatherMissing,
            $"There is no {input} for {hours} h, the first at {zone.Stamp(start)}. Normal weather stands in{(input == InputNames.Temperature ? ", with wider bands" : "")}. "
                + "Add later rows with the load empty, or --weather."
        ) with
        {
            Start = start,
            End = end,
        };
}
