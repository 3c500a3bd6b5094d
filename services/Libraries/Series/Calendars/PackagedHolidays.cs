using Forecasting.Series.Data;
using NodaTime;
using PublicHoliday;
using District = PublicHoliday.NewZealandPublicHoliday.ProvincialDistricts;
using French = PublicHoliday.FrancePublicHoliday.Regions;
using Nation = PublicHoliday.UKBankHoliday.UkCountries;

namespace Forecasting.Series.Calendars;

/// <summary>The calendars of the PublicHoliday package, under their ISO 3166 codes.</summary>
internal static class PackagedHolidays
{
    private const string Provinces = "AB BC MB NB NL NS NT NU ON PE QC SK YT";

    private static readonly (string Code, Nation Value)[] Nations =
    [
        ("ENG", Nation.England),
        ("WLS", Nation.Wales),
        ("SCT", Nation.Scotland),
        ("NIR", Nation.NorthernIreland),
    ];

    private static readonly (string Code, French Value)[] FrenchRegions =
    [
        ("57", French.AlsaceMoselle),
        ("67", French.AlsaceMoselle),
        ("68", French.AlsaceMoselle),
        ("6AE", French.AlsaceMoselle),
        ("971", French.Guadeloupe),
        ("972", French.Martinique),
        ("973", French.Guyane),
        ("974", French.Reunion),
        ("976", French.Mayotte),
        ("NC", French.NouvelleCaledonie),
        ("PF", French.PolynesieFrancaise),
        ("BL", French.SaintBarthelemy),
        ("MF", French.SaintMartin),
        ("WF", French.WallisEtFutuna),
    ];

    private static readonly (string Code, District Value)[] Districts =
    [
        ("NTL", District.NORTHLAND),
        ("AUK", District.AUCKLAND),
        ("TKI", District.TARANAKI),
        ("HKB", District.HAWKES_BAY),
        ("WGN", District.WELLINGTON),
        ("MBH", District.MARLBOROUGH),
        ("NSN", District.NELSON),
        ("CAN", District.CANTERBURY),
        ("STC", District.SOUTH_CANTERBURY),
        ("WTC", District.WESTLAND),
        ("OTA", District.OTAGO),
        ("STL", District.SOUTHLAND),
        ("CIT", District.CHATHAM_ISLANDS),
    ];

    public static IEnumerable<HolidayRegion> Regions() =>
        [
            // "Po" is the package's old name for Poland.
            .. Enum.GetNames<PublicHolidayCountryCode>()
                .Where(code => code != "Po")
                .Select(code =>
                    Region(code.ToUpperInvariant(), () =>
                        PublicHolidayFactory.GetPublicHolidayForCountry(Enum.Parse<PublicHolidayCountryCode>(code))
                    )
                ),
            .. Within("AU", Named<AustraliaPublicHoliday.States>(), state => new AustraliaPublicHoliday
            {
                State = state,
            }),
            .. Within("CA", Provinces.Split(' ').Select(code => (code, code)), province => new CanadaPublicHoliday(
                province
            )),
            .. Within("CH", Named<SwitzerlandPublicHoliday.Cantons>(), canton => new SwitzerlandPublicHoliday
            {
                Canton = canton,
            }),
            .. Within("DE", Named<GermanPublicHoliday.States>(), state => new GermanPublicHoliday { State = state }),
            .. Within("FR", FrenchRegions, region => new FrancePublicHoliday { Region = region }),
            .. Within("GB", Nations, nation => new UKBankHoliday { UkCountry = nation }),
            .. Within("NZ", Districts, district => new NewZealandPublicHoliday { ProvincialDistrict = district }),
            Region("PT-20", () => new PortugalPublicHoliday { Region = PortugalPublicHoliday.Regions.Acores }),
            Region("PT-30", () => new PortugalPublicHoliday { Region = PortugalPublicHoliday.Regions.Madeira }),
        ];

    private static IEnumerable<(string Code, T Value)> Named<T>()
        where T : struct, Enum =>
        Enum.GetNames<T>()
            .Where(name => name is not ("All" or "ALL" or "OnlyOfficial"))
            .Select(name => (name, Enum.Parse<T>(name)));

    private static IEnumerable<HolidayRegion> Within<T>(
        string country,
        IEnumerable<(string Code, T Value)> parts,
        Func<T, IPublicHolidays> make
    ) => parts.Select(part => Region($"{country}-{part.Code}", () => make(part.Value)));

    private static HolidayRegion Region(string code, Func<IPublicHolidays> make) =>
        new(code, year => Days(code, make(), year)) { HasEstimates = code is "TR" or "KZ" };

    private static IEnumerable<Holiday> Days(string code, IPublicHolidays calendar, int year)
    {
        var listed = calendar.PublicHolidaysInformation(year).Where(day => day.IsPublic || code.Length > 2).ToList();
        var days = new List<Holiday>();
        foreach (var feast in listed.GroupBy(day => HolidayMends.Name(code, day.EnglishName)))
        {
            var (number, previous) = (0, DateTime.MinValue);
            foreach (var day in feast.OrderBy(day => day.HolidayDate))
            {
                number = (day.HolidayDate - previous).Days == 1 ? number + 1 : 1;
                previous = day.HolidayDate;
                days.Add(
                    new(
                        LocalDate.FromDateTime(day.HolidayDate),
                        HolidayNames.Day(feast.Key, number),
                        feast.Key.StartsWith("Eid", StringComparison.Ordinal)
                    )
                );
            }
        }

        days.AddRange(
            listed
                .Where(day => day.ObservedDate != day.HolidayDate)
                .Select(day => new Holiday(
                    LocalDate.FromDateTime(day.ObservedDate),
                    HolidayNames.Observed(HolidayMends.Name(code, day.EnglishName))
                ))
        );
        return HolidayMends.Apply(code, year, days);
    }
}
