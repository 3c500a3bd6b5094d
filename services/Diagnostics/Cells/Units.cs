using System.Text.RegularExpressions;

namespace Forecasting.Diagnostics.Cells;

/// <summary>Finds units of power and energy in text, and spells them properly.</summary>
internal static partial class Units
{
    private const string Symbol = @"(?<prefix>[kmgt]|(?=wh))(?<base>w|var|va)(?<hours>h)?";
    private const string Spelled = @"(?<prefix>kilo|mega|giga|tera)-?(?<base>w)atts?(?:[- ]?(?<hours>h)ours?)?";
    private const string Multiple = @"(?:(?<multiple>thousand|million|billion)s?[ ](?:of[ ])?)?";

    /// <summary>A number that is not a year.</summary>
    private const string Amount = @"(?<![\d.,])(?!(19|20)\d\d\b)[\d.,]+[ ]?";

    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>Whether readings in this unit add up over time.</summary>
    public static bool IsEnergy(string unit) => EnergyEnding().IsMatch(unit);

    /// <summary>The unit in a header, or empty.</summary>
    public static string InHeader(string header) => Spell(Anywhere().Match(header));

    /// <summary>The unit that a cell holds and nothing else, or empty.</summary>
    public static string OfCell(string cell) => Spell(Alone().Match(cell));

    /// <summary>
    /// The one unit that lines of prose name, or empty. An amount (50 kW) or a rate ($/kWh) does not count.
    /// </summary>
    public static string InTitles(IEnumerable<string> lines)
    {
        var named = lines.SelectMany(line => InProse().Matches(line)).Select(Spell).Distinct().ToList();
        return named.Count == 1 ? named[0] : "";
    }

    /// <summary>The units of temperature that a text names, by their words or with a degree sign.</summary>
    public static IEnumerable<V1.TemperatureUnit> OfTemperature(string text) =>
        Degrees()
            .Matches(text)
            .Select(match =>
                match.Groups["initial"].Value is "F" or "f" ? V1.TemperatureUnit.Fahrenheit : V1.TemperatureUnit.Celsius
            );

    private static string Spell(Match match)
    {
        if (!match.Success)
        {
            return "";
        }

        var initial = match.Groups["prefix"].Value is [var letter, ..] ? $"{char.ToUpperInvariant(letter)}" : "";
        var prefix = initial == "K" ? "k" : initial;
        var symbol = match.Groups["base"].Value.ToUpperInvariant().Replace('R', 'r');
        var hours = match.Groups["hours"].Success ? "h" : "";
        return $"{match.Groups["multiple"].Value.ToLowerInvariant()} {prefix}{symbol}{hours}".TrimStart();
    }

    [GeneratedRegex($"(?<![a-z]){Multiple}(?:{Symbol}|{Spelled})(?![a-z])", Options)]
    private static partial Regex Anywhere();

    [GeneratedRegex($@"^[(\[]?{Multiple}(?:{Symbol}|{Spelled}|(?<base>w))[)\]]?$", Options)]
    private static partial Regex Alone();

    [GeneratedRegex($"(?<![a-z/]|per[ ]|{Amount}){Multiple}(?:{Symbol}|{Spelled})(?![a-z])", Options)]
    private static partial Regex InProse();

    [GeneratedRegex(@"(°|\bdeg(rees)?\.?)[ ]?(?<initial>[cf])\b|(?<initial>f)ahrenheit|(?<initial>c)elsius", Options)]
    private static partial Regex Degrees();

    [GeneratedRegex("(w|var|va)h$", Options)]
    private static partial Regex EnergyEnding();
}
