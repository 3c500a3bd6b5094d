using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Series.Screening;

/// <summary>Times as they stand in the sentences of findings.</summary>
public static class Wording
{
    /// <summary>Such as <c>2024-07-18 05:00</c>, on a zone's clock.</summary>
    public static string Time(Instant time, DateTimeZone zone) => $"{time.InZone(zone).LocalDateTime:uuuu-MM-dd HH:mm}";

    internal static string Hours(Instant start, int count, DateTimeZone zone) =>
        count == 1 ? $"at {Time(start, zone)}" : $"for {count:N0} hours from {Time(start, zone)}";

    internal static string Steps(Instant start, int count, SeriesInfo info) =>
        count == 1
            ? $"at {Time(start, info.Zone)}"
            : $"for {count:N0} {info.Step.Plural} from {Time(start, info.Zone)}";

    internal static string Days(LocalDate first, int count) =>
        count == 1 ? $"on {first:uuuu-MM-dd}" : $"for {count:N0} days from {first:uuuu-MM-dd}";

    /// <summary>A number of about seven digits, with no exponent for the sizes that energy has.</summary>
    public static string Number(double value) => Math.Abs(value) is >= 1e7 and < 1e15 ? $"{value:F0}" : $"{value:G7}";
}
