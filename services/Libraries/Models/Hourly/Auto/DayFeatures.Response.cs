using System.Runtime.InteropServices;

namespace Forecasting.Models.Hourly.Auto;

// A day's load mixes a response to its weather, which passes, with a level, which lasts. A regression fitted beforehand tells them apart.
internal sealed partial class DayFeatures
{
    private const float ResponseWeight = 0.8f;

    private int ResponseTermCount => (3 * (1 + Layout.Knots.Count)) + (2 * (Layout.Inputs.Count - 1));

    /// <summary>Features that are only the response's terms, as changes from the reference days, and then the weekday. The table must have a temperature.</summary>
    public static DayFeatures ResponseOf(DayTable table, int row)
    {
        var features = Start(table, row);
        features.AddResponseChanges();
        return features;
    }

    private void AddResponseChanges()
    {
        Span<Profile> changes = stackalloc Profile[ResponseTermCount],
            terms = stackalloc Profile[ResponseTermCount];
        WriteResponseTerms(0, changes);
        for (var lag = 1; lag < WeatherDays; lag++)
        {
            WriteResponseTerms(lag, terms);
            for (var k = 0; k < terms.Length; k++)
            {
                changes[k] -= _likeness[lag] * terms[k];
            }
        }

        foreach (var change in changes)
        {
            Add(change);
        }

        for (int day = 1, weekday = Kind(0).IsHoliday ? 7 : (int)Kind(0).Date.DayOfWeek; day <= 7; day++)
        {
            Add(Flag(weekday == day));
        }
    }

    private void WriteResponseTerms(int daysAgo, Span<Profile> terms)
    {
        var (day, count) = (_table.Input(0)[_row - daysAgo], 0);
        foreach (
            var temperature in (ReadOnlySpan<Profile>)[0.5f * (day + _quick[daysAgo]), _slow[daysAgo], day.Highest]
        )
        {
            terms[count++] = temperature;
            for (var k = 0; k < Layout.Knots.Count; k++)
            {
                terms[count++] = Bend(temperature, k);
            }
        }

        for (var k = 1; k < Layout.Inputs.Count; k++)
        {
            var input = _table.Input(k)[_row - daysAgo];
            terms[count++] = input;
            terms[count++] = input * Bend(_quick[daysAgo], 3);
        }
    }

    /// <summary>Adds what today's weather should change, and the earlier days' load with their own weather taken out.</summary>
    private void AddResponse()
    {
        Span<Profile> terms = stackalloc Profile[ResponseTermCount],
            responses = stackalloc Profile[WeatherDays],
            rest = stackalloc Profile[WeatherDays];
        var coefficients = MemoryMarshal.Cast<byte, Profile>(Layout.WeatherResponse.Span)[..terms.Length];
        for (var lag = 0; lag < WeatherDays; lag++)
        {
            WriteResponseTerms(lag, terms);
            responses[lag] = HourlyRidge.Predict(coefficients, terms);
        }

        Profile like = 0,
            week = 0;
        for (var lag = 1; lag < WeatherDays; lag++)
        {
            like += _likeness[lag] * responses[lag];
        }

        for (var lag = 1; lag < WeatherDays; lag++)
        {
            rest[lag] = _load[lag] - responses[lag] - (Reference - like);
            week += (lag <= 7 ? 1f / 7 : -1f / 7) * rest[lag];
        }

        var (change, sinceLastWeek) = (responses[0] - like, rest[1] - rest[8]);
        ReadOnlySpan<Profile> all =
        [
            change,
            change.Mean,
            change - responses[1][23] + like[23],
            0.5f * responses[0],
            rest[1],
            rest[2],
            rest[3],
            rest[7],
            rest[_lastLike],
            rest[1][18],
            rest[1][23],
            rest[1].Mean,
            week,
            sinceLastWeek,
            sinceLastWeek[23],
        ];
        foreach (var feature in all)
        {
            Add(ResponseWeight * feature);
        }
    }
}
