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

    /// <summary>A load with the range between its outermost quantiles.</summary>
    public static string Amounts(V1.Forecast forecast, double load, IList<double> quantiles)
    {
        var amount = Amount(load, forecast.Unit);
        if (quantiles.Count < 2)
        {
            return amount;
        }

        var range = Range(forecast.QuantileLevels);
        return $"{amount} ({range}: {Amount(quantiles[0], "")} to {Amount(quantiles[^1], "")})";
    }

    /// <summary>The start of a sentence about a series. A name that only says "load" is left out.</summary>
    public static string Subject(string what, string series)
    {
        var isGeneric = series.ToLowerInvariant() is "load" or "value" or "demand" or "peak" or "energy";
        return Capitalised(isGeneric ? what : $"{what} of {series}");
    }

    public static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>A year, or such as <c>2014/15</c> for a period that runs into the next.</summary>
    public static string YearLabel(int year, bool spansTwo) => spansTwo ? $"{year}/{(year + 1) % 100:00}" : $"{year}";

    /// <summary>How a later value lies to an earlier, such as <c>12.7% (1.2% a year) above</c>.</summary>
    public static string Comparison(double from, double to, int years)
    {
        // Anything smaller would be shown as 0.0%.
        const double LeastPercent = 0.05;
        var direction = to < from ? "below" : "above";
        if (from <= 0 || to <= 0)
        {
            return $"{Amount(Math.Abs(to - from), "")} {direction}";
        }

        var percent = 100 * Math.Abs((to / from) - 1);
        var yearly = 100 * Math.Abs(Math.Pow(to / from, 1.0 / years) - 1);
        var pace = years > 1 && yearly >= LeastPercent ? $" ({yearly:0.0}% a year)" : "";
        return percent < LeastPercent ? "about the same as" : $"{percent:0.0}%{pace} {direction}";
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

/// <summary>A paragraph that leads to a page on the web.</summary>
internal sealed record Link(string Text, string Address);
