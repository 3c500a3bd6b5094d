using System.Text.RegularExpressions;
using NodaTime;

namespace Forecasting.Diagnostics.Layouts;

/// <summary>What a header says of its column, in the languages that load files are commonly published in.</summary>
/// <remarks>In the word lists, a word of six letters or more also matches inside a longer one, as in TOTALDEMAND. So does one of two or more East Asian characters.</remarks>
internal sealed partial class ColumnName
{
    private const char FirstEastAsian = '\u2E80';

    private const string LoadWords =
        "load loads demand peak consumption usage last netzlast lastgang höchstlast verbrauch charge consommation pointe carga consumo carico fabbisogno "
        + "verbruik belasting forbruk forbrug förbrukning kulutus zapotrzebowanie tüketim нагрузка потребление بار اوج پیک مصرف حمل الحمل الأحمال استهلاك 负荷 負荷 需要 実績 수요";

    private const string YearWords =
        "year years yr yyyy fy jahr année annee año ano anno jaar rok år yıl год سال سنة السنة عام العام 年";

    private const string DateWords =
        "date dates dt day datum tag jour fecha data dato dia día giorno tarih дата تاریخ تاريخ التاريخ روز 日期 日付 날짜";

    private const string HourWords =
        "hour hours hr h he hb hh hourending period periodo sp interval stunde heure heures hora ora uur godzina saat час ساعت ساعة الساعة";

    private const string TimeWords =
        "time timestamp datetime ts ds utc gmt epoch unix start begin from von end ending mtu zeit uhrzeit zeitstempel tijd время زمان الوقت 时间 時刻 日時 일시";

    private const string SeriesWords =
        "series id zone region area country entity name meter site feeder station substation node state province city customer building location utility ba respondent منطقه استان";

    /// <summary>Words for a column that says something about a reading.</summary>
    private const string RemarkWords = "flag status quality weekday dow holiday week";

    private readonly string[] words;

    public ColumnName(string header)
    {
        Text = Spaces().Replace(header, " ");
        words =
        [
            .. Words()
                .Matches(Text.Replace('ي', 'ی').Replace('ك', 'ک'))
                .Select(match => match.Value.ToLowerInvariant()),
        ];
    }

    public string Text { get; }

    public bool IsYear => Has(YearWords);

    public bool IsMonth => words.Length == 1 && Has("month mon mo mm monat mois mes mese ماه");

    public bool IsDay => words.Length == 1 && Has("day dd dy tag jour dia día giorno روز");

    public bool IsMinute => words.Length == 1 && Has("minute minutes min");

    public bool IsHour => Has(HourWords);

    public bool IsDate => Has(DateWords);

    public bool IsTime => Has(TimeWords) || IsDate || IsHour || IsYear || IsMonth;

    public bool IsIssued => Has("issued issue run init reftime created published updated");

    public bool MarksEnd =>
        Has("end ending ended hourending he to bis ende fin until settlementdate") || words is ["settlement", "date"];

    public bool MarksStart => Has("start starting begin beginning hb from von début inicio");

    public bool IsTemperature =>
        (
            Has(
                "temperature température temperatur temperatuur lämpötila sıcaklık teplota temp tmp tmpf tmpc tempf tempc tavg tmean tair drybulb dry celsius fahrenheit температура دما دمای الحرارة حرارة 温度 气温 気温 기온"
            )
            || words is ["t"] or ["t", "2", "m", ..] or ["db"] or ["t", "c" or "f"]
            || Text.Contains('°', StringComparison.Ordinal) && Has("c f")
        ) && !Has("dew dewpoint wet");

    /// <summary>A temperature other than the air's mean.</summary>
    public bool IsSideTemperature => Has("apparent feels min max minimum maximum soil");

    public bool IsHumidity =>
        Has("humidity humid rh relh rhum hum feuchte humidité humedad umidità влажность رطوبت الرطوبة");

    public bool IsPrice => Has("price prices lmp rrp hoep preis prix precio prezzo preço цена قیمت السعر");

    public bool IsSummary =>
        Has(
            "total totals subtotal sum average avg mean max maximum min minimum summe gesamt mittelwert moyenne جمع مجموع میانگین"
        );

    public bool IsHolidayName => !IsDate && Has("name holiday description event");

    public bool IsForecast =>
        Has(
            "forecast forecasted fcst predicted prediction prognose prévision prevision previsión prevista scheduled incumbent yhat 预测 予測 예측"
        ) || words is ["da", ..];

    public bool IsSeries => !Has("time") && !Has(RemarkWords) && Has(SeriesWords);

    /// <summary>How surely it names the load: 3 for the bare word, 2 for a phrase with it, 1 for a unit or a vague word, -1 for something else.</summary>
    public int LoadScore =>
        Has(RemarkWords)
        || Has("id no index unnamed code factor growth")
        || words is [.., "load" or "demand", "type" or "class" or "category" or "zone" or "area"]
            ? -1
        : Has(LoadWords)
            ? (
                Has("solar wind pv") ? 1
                : words.Length == (Unit == "" ? 1 : 2) ? 3
                : 2
            )
        : Has("solar wind pv population gdp dew dewpoint") ? -1
        : Unit != "" || Has("value values y power energy actual wert leistung valeur valor") ? 1
        : 0;

    /// <summary>The unit of power or energy, as it is properly written, or empty.</summary>
    public string Unit =>
        Units().Match(Text) is { Success: true, Groups: var parts }
            ? (parts["prefix"].Value is "k" or "K" ? "k" : parts["prefix"].Value.ToUpperInvariant())
                + parts["base"].Value.ToUpperInvariant().Replace('H', 'h')
            : "";

    public V1.TemperatureUnit TemperatureUnit =>
        Has("f degf fahrenheit tmpf tempf") || Text.Contains('℉', StringComparison.Ordinal)
            ? V1.TemperatureUnit.Fahrenheit
        : Has("k kelvin") ? V1.TemperatureUnit.Kelvin
        : Has("c degc celsius tmpc tempc") ? V1.TemperatureUnit.Celsius
        : V1.TemperatureUnit.Unspecified;

    /// <summary>The clock that a time column's header names: UTC, or an offset from it.</summary>
    public DateTimeZone? Clock =>
        NamedOffset().Match(Text) is { Success: true } offset ? Series.Calendars.Zones.Parse(offset.Value)
        : Has("utc gmt") ? DateTimeZone.Utc
        : null;

    /// <summary>Whether text holds one of the known words that are not in Latin letters.</summary>
    public static bool HasForeignWord(string text) =>
        new ColumnName(text).words.Any(word =>
            word[0] >= '\u0400' && new ColumnName(word) is { IsTime: true } or { LoadScore: > 1 }
        );

    private bool Has(string list)
    {
        foreach (var range in list.AsSpan().Split(' '))
        {
            var known = list[range].Replace('ي', 'ی').Replace('ك', 'ک');
            if (
                Array.Exists(words, word =>
                    word == known
                    || (
                        known.Length >= (known[0] < FirstEastAsian ? 6 : 2)
                        && word.Contains(known, StringComparison.Ordinal)
                    )
                )
            )
            {
                return true;
            }
        }

        return false;
    }

    [GeneratedRegex(@"[kKMGT]Wh?(?!\p{Ll})|\p{Lu}+(?!\p{Ll})|\p{Lu}?[\p{Ll}\p{Lo}]+|\d+")]
    private static partial Regex Words();

    [GeneratedRegex(@"[\s\p{Cc}]+")]
    private static partial Regex Spaces();

    [GeneratedRegex(@"(?<![a-z])(?<prefix>[kmgt]|(?=wh))(?<base>wh?|va)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Units();

    [GeneratedRegex(@"(UTC|GMT) ?[-+](1[0-4]|0?[0-9])(:?[0-5][0-9])?", RegexOptions.IgnoreCase)]
    private static partial Regex NamedOffset();
}
