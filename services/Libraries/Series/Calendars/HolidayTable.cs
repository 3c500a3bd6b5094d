using System.Collections.Concurrent;
using System.Globalization;
using System.IO.Compression;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>The regions in <c>holidays.zip</c>. A country is unpacked when it is first asked for.</summary>
/// <remarks>
/// <c>tools/holidays/generate.py</c> writes the table from Python's <c>holidays</c> package, and describes its format.
/// </remarks>
internal static class HolidayTable
{
    private static readonly LocalDate s_epoch = new(1970, 1, 1);

    /// <summary>Each country's regions, as their lines of the table.</summary>
    private static readonly ConcurrentDictionary<string, Dictionary<string, Lazy<HolidayRegion>>> s_countries = new();

    private static readonly Lazy<HashSet<string>> s_countryCodes = new(() =>
    {
        using var table = Open();
        return [.. table.Entries.Select(entry => entry.Name)];
    });

    /// <exception cref="ForecastingException">There is no such code.</exception>
    public static HolidayRegion Region(string code)
    {
        var parts = code.Trim().Replace('_', '-').Replace(' ', '-').ToUpperInvariant().Split('-');
        parts[0] = parts[0] == "UK" ? "GB" : parts[0];
        var typed = string.Join('-', parts);
        if (!s_countryCodes.Value.Contains(parts[0]))
        {
            throw Unknown(code, typed, s_countryCodes.Value);
        }

        var regions = RegionsOf(parts[0]);
        return regions.TryGetValue(typed, out var region) ? region.Value : throw Unknown(code, typed, regions.Keys);
    }

    private static ForecastingException Unknown(string code, string typed, IReadOnlyCollection<string> choices)
    {
        // Any two codes are within two keystrokes of each other, so only a longer text that starts with one earns a
        // guess.
        var guess = choices.Where(key => typed.StartsWith(key, StringComparison.Ordinal)).MaxBy(key => key.Length);
        return new(
            Codes.UnknownHolidayCode,
            $"There is no holiday calendar '{code}'. {Suggestion.DidYouMean(guess)}"
                + $"Choose from: {string.Join(", ", choices.Order(StringComparer.Ordinal))}; "
                + "or give a file of date,name."
        );
    }

    private static ZipArchive Open() => new(typeof(HolidayTable).Assembly.GetManifestResourceStream("holidays.zip")!);

    private static Dictionary<string, Lazy<HolidayRegion>> RegionsOf(string country) =>
        s_countries.GetOrAdd(country, Unpack);

    private static Dictionary<string, Lazy<HolidayRegion>> Unpack(string country)
    {
        using var table = Open();
        using var reader = new StreamReader(table.GetEntry(country)!.Open());
        var regions = reader.ReadToEnd().Split("region\t", StringSplitOptions.RemoveEmptyEntries);
        return regions.ToDictionary(
            text => text[..text.IndexOf('\t')],
            text => new Lazy<HolidayRegion>(() => Parse(text))
        );
    }

    private static HolidayRegion Parse(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')).ToList();
        var holidays = new List<Holiday>();
        var weekends = new List<(LocalDate, Weekend)>();
        var workedDays = new HashSet<LocalDate>();
        foreach (var line in lines.Skip(1))
        {
            var kind = line[0];
            var label = line[1];
            var dates = Dates(line[2]);
            switch (kind)
            {
                case "weekend":
                    weekends.Add((dates.Single(), Weekend.Of(label.Select(digit => (IsoDayOfWeek)(digit - '0')))));
                    break;
                case "worked":
                    workedDays.UnionWith(dates);
                    break;
                default:
                    holidays.AddRange(dates.Select(date => new Holiday(date, label, IsEstimate: kind == "estimated")));
                    break;
            }
        }

        var header = lines[0];
        return new(header[0], holidays, weekends, workedDays)
        {
            FirstYear = Number(header[1]),
            LastYear = Number(header[2]),
        };
    }

    private static IEnumerable<LocalDate> Dates(string distances)
    {
        var date = s_epoch;
        foreach (var days in distances.Split(' '))
        {
            date = date.PlusDays(Number(days));
            yield return date;
        }
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
