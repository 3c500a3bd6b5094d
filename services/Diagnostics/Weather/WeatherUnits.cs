using System.Text.RegularExpressions;
using Forecasting.Diagnostics.Layouts;
using Forecasting.Diagnostics.Times;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Diagnostics.Weather;

/// <summary>Brings irradiance to W/m², wind to m/s and cloud to percent, from the unit in a header.</summary>
internal static partial class WeatherUnits
{
    private const double SecondsPerHour = NodaConstants.SecondsPerHour;
    private const double MetresPerMile = 1609.344;
    private const double MetresPerNauticalMile = 1852;
    private const double SquareCentimetresPerSquareMetre = 1e4;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>Converts a column in place, if its header names another unit.</summary>
    /// <param name="column">The column.</param>
    /// <param name="values">Its values.</param>
    /// <param name="times">Their times, which say how long an amount of sunlight took to gather.</param>
    /// <param name="fileName">The file's name.</param>
    /// <param name="findings">Receives what was done.</param>
    public static void Convert(
        ValueColumn column,
        double[] values,
        Instant[] times,
        string fileName,
        List<Finding> findings
    )
    {
        var header = column.Name.Text;
        var (factor, unit) = column.Input switch
        {
            InputNames.Irradiance => (ToWattsPerSquareMetre(header, times), "W/m²"),
            InputNames.Wind => (ToMetresPerSecond(header), "m/s"),
            InputNames.Cloud => (ToPercent(header), "percent"),
            _ => (1, ""),
        };
        if (factor == 1)
        {
            return;
        }

        for (var row = 0; row < values.Length; row++)
        {
            values[row] = Math.Round(values[row] * factor, 10);
        }

        var message = $"{fileName}: '{header}' was converted to {unit}, by a factor of {factor:G4}.";
        findings.Add(Finding.Info(Codes.WeatherConverted, message));
    }

    /// <summary>The factor for the unit of speed in a header, or 1 if it names none.</summary>
    public static double ToMetresPerSecond(string header) =>
        Speed().Match(header) switch
        {
            var match when match.Groups["kilometres"].Success => 1000 / SecondsPerHour,
            var match when match.Groups["miles"].Success => MetresPerMile / SecondsPerHour,
            var match when match.Groups["knots"].Success => MetresPerNauticalMile / SecondsPerHour,
            _ => 1,
        };

    public static bool NamesSpeed(string header) => Speed().IsMatch(header);

    public static bool NamesSunlight(string header) => PerArea().IsMatch(header);

    private static double ToPercent(string header) =>
        Share().Match(header) switch
        {
            var match when match.Groups["eighths"].Success => 100.0 / 8,
            var match when match.Groups["tenths"].Success => 100.0 / 10,
            { Success: true } => 100,
            _ => 1,
        };

    private static double ToWattsPerSquareMetre(string header, Instant[] times)
    {
        var match = PerArea().Match(header);
        var multiple = match.Groups["prefix"].Value.ToUpperInvariant() switch
        {
            "K" => 1e3,
            "M" => 1e6,
            _ => 1,
        };
        var area = match.Groups["centi"].Success ? SquareCentimetresPerSquareMetre : 1;
        var perSecond = match.Groups["base"].Value.ToUpperInvariant() switch
        {
            "WH" => SecondsPerHour / SecondsPerRow(times),
            "J" => 1 / SecondsPerRow(times),
            _ => 1,
        };
        return multiple * area * perSecond;
    }

    private static double SecondsPerRow(Instant[] times)
    {
        Instant[] distinct = [.. times.Where(time => time != WallClock.Skipped).Distinct().Order()];
        return distinct.Length > 1 ? Spacing.Usual(distinct).TotalSeconds : SecondsPerHour;
    }

    [GeneratedRegex(
        @"(?<![a-z])((?<kilometres>km[/_ ]?hr?|km?ph)|(?<miles>mph|mi/h)|(?<knots>knots?|kts?|kn)|m/s)(?![a-z])",
        Options
    )]
    private static partial Regex Speed();

    [GeneratedRegex(@"(?<![a-z])(?<prefix>[km])?(?<base>wh|w|j)[/_ ]?(?<centi>c)?m(\^|\*\*)?-?[2²]", Options)]
    private static partial Regex PerArea();

    [GeneratedRegex(@"(?<eighths>o[ck]ta|eighths)|(?<tenths>tenths)|fraction|\b0 ?- ?1\b", Options)]
    private static partial Regex Share();
}
