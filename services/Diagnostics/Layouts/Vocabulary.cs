namespace Forecasting.Diagnostics.Layouts;

/// <summary>
/// Words of one meaning, in lower case. A long one also matches inside a longer word, as in TOTALDEMAND.
/// </summary>
internal sealed class WordList(params string[] lines)
{
    private const char FirstEastAsian = '\u2E80';
    private const int LongWord = 6;
    private const int LongEastAsianWord = 2;

    private readonly string[] _words = [.. lines.SelectMany(line => Unify(line).Split(' '))];

    /// <summary>Gives the letters that Arabic and Persian keyboards type differently one form.</summary>
    public static string Unify(string text) => text.Replace('ي', 'ی').Replace('ك', 'ک');

    public bool Matches(string word) =>
        Array.Exists(_words, known => IsLong(known) ? word.Contains(known, StringComparison.Ordinal) : word == known);

    private static bool IsLong(string word) => word.Length >= (word[0] < FirstEastAsian ? LongWord : LongEastAsianWord);
}

/// <summary>The words by which headers are understood.</summary>
internal static class Vocabulary
{
    public static readonly WordList Load = new(
        "load loads demand peak consumption usage last netzlast lastgang höchstlast verbrauch charge consommation",
        "pointe carga consumo carico fabbisogno verbruik belasting forbruk forbrug förbrukning kulutus",
        "zapotrzebowanie tüketim нагрузка потребление 负荷 負荷 需要 実績 수요",
        "بار اوج پیک مصرف حمل الحمل الأحمال استهلاك"
    );

    public static readonly WordList Value = new("value values y power energy actual wert leistung valeur valor");
    public static readonly WordList Energy = new("energy sales consumption usage verbrauch consommation consumo");
    public static readonly WordList Register = new("register cumulative cumulated zählerstand meterstand odometer");
    public static readonly WordList Generation = new("solar wind pv");
    public static readonly WordList OtherQuantity = new("population gdp dew dewpoint");
    public static readonly WordList NotAmount = new("id no index unnamed code factor growth");
    public static readonly WordList Remark = new("flag status quality weekday dow holiday week");

    public static readonly WordList Year = new(
        "year years yr yyyy fy jahr année annee año ano anno jaar rok år yıl год 年",
        "سال سنة السنة عام العام"
    );

    public static readonly WordList Month = new("month mon mo mm monat mois mes mese ماه");
    public static readonly WordList Day = new("day dd dy tag jour dia día giorno روز");

    public static readonly WordList Date = new(
        "date dates dt day datum tag jour fecha data dato dia día giorno tarih дата 日期 日付 날짜",
        "تاریخ تاريخ التاريخ روز"
    );

    public static readonly WordList Hour = new(
        "hour hours hr h he hb hh hourending period periodo sp interval stunde heure heures hora ora uur godzina",
        "saat час ساعت ساعة الساعة"
    );

    public static readonly WordList Time = new(
        "time timestamp datetime ts ds utc gmt epoch unix start begin from von end ending mtu yyyymm yearmonth ym",
        "zeit uhrzeit zeitstempel tijd время 时间 時刻 日時 일시 زمان الوقت"
    );

    public static readonly WordList Start = new("start starting begin beginning hb from von début inicio");
    public static readonly WordList End = new("end ending ended hourending he to bis ende fin until settlementdate");
    public static readonly WordList Issued = new("issued issue run init reftime created published updated");

    /// <summary>From the vaguest name of a series to the most specific.</summary>
    public static readonly WordList[] SeriesByRank =
    [
        new("id"),
        new("name entity"),
        new("country utility ba respondent"),
        new("region state province منطقه استان"),
        new("zone area city location"),
        new("site station substation node customer building"),
        new("meter feeder"),
        new("series"),
    ];

    public static readonly WordList Temperature = new(
        "temperature température temperatur temperatuur lämpötila sıcaklık teplota temp tmp tmpf tmpc tempf tempc",
        "tavg tmean tair drybulb celsius fahrenheit температура 温度 气温 気温 기온",
        "دما دمای الحرارة حرارة"
    );

    public static readonly WordList Moisture = new("dew dewpoint wet");
    public static readonly WordList SideTemperature = new("apparent feels min max minimum maximum soil");
    public static readonly WordList Fahrenheit = new("f degf fahrenheit tmpf tempf");
    public static readonly WordList Kelvin = new("k kelvin");
    public static readonly WordList Celsius = new("c degc celsius tmpc tempc");

    public static readonly WordList Humidity = new(
        "humidity humid rh relh rhum hum feuchte humidité humedad umidità влажность رطوبت الرطوبة"
    );

    public static readonly WordList Irradiance = new(
        "irradiance irradiation radiation insolation ghi ssrd strahlung rayonnement radiación straling"
    );

    public static readonly WordList Wind = new(
        "wind windspeed wspd windgeschwindigkeit windsnelheid vent viento vento ветер"
    );

    public static readonly WordList Speed = new("speed spd wspd geschwindigkeit snelheid vitesse velocidad");

    public static readonly WordList Cloud = new(
        "cloud clouds cloudcover cloudiness tcc bewölkung bewolking nébulosité nubosidad облачность"
    );

    public static readonly WordList SideWeather = new(
        "direct diffuse dni dhi clear clearsky longwave thermal terrestrial uv gust gusts dir chill",
        "low mid high base height ceiling type"
    );

    public static readonly WordList Price = new(
        "price prices lmp rrp hoep preis prix precio prezzo preço цена قیمت السعر"
    );

    public static readonly WordList Forecast = new(
        "forecast forecasted fcst predicted prediction prognose prévision prevision previsión prevista scheduled",
        "incumbent yhat 预测 予測 예측"
    );

    public static readonly WordList Summary = new(
        "total totals subtotal sum annual ytd average avg mean max maximum min minimum summe gesamt mittelwert",
        "moyenne جمع مجموع میانگین"
    );

    public static readonly WordList HolidayName = new("name holiday description event");
}
