using System.Globalization;
using Forecasting.Cli.Output;
using Forecasting.Hosting.Contracts;

namespace Forecasting.Cli.Reports;

/// <summary>What a report says, apart from how it looks.</summary>
/// <param name="Title">What kind of result it holds.</param>
/// <param name="Lead">The answer, in a sentence or a few.</param>
/// <param name="Sections">The evidence.</param>
internal sealed record Report(string Title, IEnumerable<string> Lead, IEnumerable<Section> Sections)
{
    /// <summary>The series that get charts. The page has to stay small enough to send.</summary>
    public const int MostSeries = 6;

    /// <summary>A load with its unit, for a sentence.</summary>
    public static string Amount(double load, string unit)
    {
        var number = Math.Abs(load) is >= 1_000 and < 1e12 ? $"{load:N0}" : Table.Rounded(load);
        return $"{number} {unit}".TrimEnd();
    }

    /// <summary>Such as <c>80% range</c>, for the outermost of some quantiles.</summary>
    public static string Range(IList<double> levels) => $"{(levels[^1] - levels[0]) * 100:0.#}% range";

    /// <summary>The end of a chart's title that names the unit, if there is one.</summary>
    public static string In(string unit) => unit.Length > 0 ? $", in {unit}" : "";

    public static DateTime Local(string zone, Google.Protobuf.WellKnownTypes.Timestamp time) =>
        time.ToInstant().InZone(Series.Calendars.Zones.Parse(zone)).ToDateTimeUnspecified();

    public static DateTime DateOf(V1.HolidayForecast day) =>
        DateTime.ParseExact(day.Date, "yyyy-MM-dd", CultureInfo.InvariantCulture);

    /// <summary>A period, for a sentence.</summary>
    public static string Span(string first, string last) => first == last ? $"for {first}" : $"from {first} to {last}";

    public static string Days(DateTime first, DateTime last) => Span($"{first:d MMMM yyyy}", $"{last:d MMMM yyyy}");

    /// <summary>A sentence on the series that get no charts, if there are any.</summary>
    public static IEnumerable<string> LeftOut(int series)
    {
        if (series > MostSeries)
        {
            yield return $"Only the first {MostSeries} of {series:N0} series have charts here. "
                + "The command's own output has them all.";
        }
    }
}

/// <summary>A heading over paragraphs (strings), charts and tables. Empty ones are left out.</summary>
internal sealed record Section(string Heading, IEnumerable<object> Blocks);
