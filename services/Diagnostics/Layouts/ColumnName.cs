using System.Text.RegularExpressions;
using Forecasting.Diagnostics.Cells;
using Forecasting.V1;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>How surely a header names the load, from the least to the most.</summary>
internal enum LoadScore
{
    /// <summary>It names a time, a price or the weather.</summary>
    Impossible,

    /// <summary>It names something else, such as an id, a forecast or solar output.</summary>
    Unlikely,

    /// <summary>It says nothing either way.</summary>
    Neutral,

    /// <summary>It has a unit, or a word such as "value".</summary>
    Vague,

    /// <summary>It is a phrase with a word for load in it.</summary>
    Phrase,

    /// <summary>It is a word for load, with at most a unit.</summary>
    Plain,
}

/// <summary>What a header says of its column, in the languages that load files are commonly published in.</summary>
internal sealed partial class ColumnName
{
    private readonly string[] _words;

    public ColumnName(string header)
    {
        Text = Spaces().Replace(header, " ");
        _words = [.. Words().Matches(WordList.Unify(Text)).Select(match => match.Value.ToLowerInvariant())];
    }

    public string Text { get; }

    public bool IsYear => Has(Vocabulary.Year);

    public bool IsMonth => _words.Length == 1 && Has(Vocabulary.Month);

    public bool IsDay => _words.Length == 1 && Has(Vocabulary.Day);

    public bool IsMinute => _words is ["minute" or "minutes" or "min"];

    public bool IsHour => Has(Vocabulary.Hour);

    public bool IsDate => Has(Vocabulary.Date);

    public bool IsTime => Has(Vocabulary.Time) || IsDate || IsHour || IsYear || IsMonth;

    public bool IsIssued => Has(Vocabulary.Issued);

    public bool MarksEnd => Has(Vocabulary.End) || _words is ["settlement", "date"];

    public bool MarksStart => Has(Vocabulary.Start);

    public bool IsTemperature
    {
        get
        {
            var isSymbol = _words is ["t"] or ["t", "2", "m", ..] or ["db"] or ["t", "c" or "f"];
            var isDryBulb =
                _words is ["dry"] or ["dry", "c" or "f"] || (_words.Contains("dry") && _words.Contains("bulb"));
            var hasDegrees = Text.Contains('°', StringComparison.Ordinal) && _words.Any(word => word is "c" or "f");
            return (Has(Vocabulary.Temperature) || isSymbol || isDryBulb || hasDegrees) && !Has(Vocabulary.Moisture);
        }
    }

    /// <summary>A temperature other than the air's mean.</summary>
    public bool IsSideTemperature => Has(Vocabulary.SideTemperature);

    public bool IsHumidity => Has(Vocabulary.Humidity);

    public bool IsIrradiance => Has(Vocabulary.Irradiance);

    public bool IsWind => Has(Vocabulary.Wind);

    public bool IsSpeed => Has(Vocabulary.Speed);

    public bool IsCloud => Has(Vocabulary.Cloud);

    /// <summary>A measure of sun, wind or cloud other than its total or mean, such as gusts.</summary>
    public bool IsSideWeather => Has(Vocabulary.SideWeather) || IsRemark;

    public bool IsGeneration => Has(Vocabulary.Generation);

    /// <summary>Whether it heads the names of weather stations, and not something that they measure.</summary>
    public bool IsStation =>
        _words
            is ["station" or "stationid" or "stn"]
                or ["station", "id" or "name" or "code"]
                or ["weather", "station"];

    public bool IsPrice => Has(Vocabulary.Price);

    public bool IsSummary => Has(Vocabulary.Summary);

    public bool IsHolidayName => !IsDate && Has(Vocabulary.HolidayName);

    public bool IsForecast => Has(Vocabulary.Forecast) || _words is ["da", ..];

    /// <summary>Whether it says something about a reading, such as its quality.</summary>
    public bool IsRemark => Has(Vocabulary.Remark);

    /// <summary>Whether it names an amount of energy, and not a power.</summary>
    public bool IsEnergy => Has(Vocabulary.Energy) && !_words.Contains("peak");

    public bool IsRegister => Has(Vocabulary.Register);

    /// <summary>Whether it names a meter, a feeder or a series, which are the two most specific ranks.</summary>
    public bool IsNarrowerThanStation => SeriesRank >= Vocabulary.SeriesByRank.Length - 1;

    public bool IsSeries => SeriesRank > 0;

    /// <summary>
    /// How specific a name of a series it is: highest for "series", then a meter, down to "id". Zero for none.
    /// </summary>
    public int SeriesRank =>
        _words.Contains("time") || IsRemark ? 0 : Array.FindLastIndex(Vocabulary.SeriesByRank, Has) + 1;

    /// <summary>By its words for load alone. It is never <see cref="LoadScore.Impossible"/>.</summary>
    public LoadScore LoadScore
    {
        get
        {
            var classifiesLoad =
                _words is [.., "load" or "demand", "type" or "class" or "category" or "zone" or "area"];
            if (IsRemark || Has(Vocabulary.NotAmount) || classifiesLoad)
            {
                return LoadScore.Unlikely;
            }

            if (!Has(Vocabulary.Load))
            {
                return ScoreWithoutLoadWord();
            }

            if (Has(Vocabulary.Generation))
            {
                return LoadScore.Vague;
            }

            var wordsBesidesUnit = _words.Length - (Unit == "" ? 0 : 1);
            return wordsBesidesUnit == 1 ? LoadScore.Plain : LoadScore.Phrase;
        }
    }

    /// <summary>The unit of power or energy, as it is properly written, or empty.</summary>
    public string Unit => field ??= Units.InHeader(Text);

    public TemperatureUnit TemperatureUnit
    {
        get
        {
            if (Has(Vocabulary.Fahrenheit) || Text.Contains('℉', StringComparison.Ordinal))
            {
                return TemperatureUnit.Fahrenheit;
            }

            if (Has(Vocabulary.Kelvin))
            {
                return TemperatureUnit.Kelvin;
            }

            return Has(Vocabulary.Celsius) ? TemperatureUnit.Celsius : TemperatureUnit.Unspecified;
        }
    }

    /// <summary>
    /// Whether it has letters beyond ASCII and means nothing, as a header in the wrong code page does.
    /// </summary>
    public bool IsUnreadable =>
        !System.Text.Ascii.IsValid(Text) && LoadScore <= LoadScore.Vague && !(IsTime || IsTemperature || IsSeries);

    [GeneratedRegex(@"[kKMGT]Wh?(?!\p{Ll})|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|\d+")]
    private static partial Regex Words();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Spaces();

    private LoadScore ScoreWithoutLoadWord()
    {
        if (Has(Vocabulary.Generation) || Has(Vocabulary.OtherQuantity))
        {
            return LoadScore.Unlikely;
        }

        return Unit != "" || Has(Vocabulary.Value) ? LoadScore.Vague : LoadScore.Neutral;
    }

    private bool Has(WordList list) => Array.Exists(_words, list.Matches);
}
