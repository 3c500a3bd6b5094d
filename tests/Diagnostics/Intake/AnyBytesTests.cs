using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using Forecasting.Diagnostics.Cells;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Testing;
using NodaTime;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

public sealed class AnyBytesTests
{
    private const ulong Seed = 4;

    [Fact]
    public void Any_bytes_give_a_series_or_a_clear_error()
    {
        var samples = Directory
            .GetFiles(Repository.File("tests/EndToEnd/Intake/Cases"), "*.csv")
            .Where(path => !path.Contains("expected", StringComparison.Ordinal))
            .Concat(Directory.GetFiles(Repository.File("tests/Diagnostics/Intake/Cases")))
            .Order(StringComparer.Ordinal)
            .Select(File.ReadAllBytes)
            .ToArray();
        var edit = Gen.Select(
            Gen.Double.Unit,
            Gen.Frequency((4, OneOf("0123456789,;.:-/ \"\n+TZ"u8.ToArray())), (1, Gen.Byte))
        );
        var damaged = Gen.Select(OneOf(samples), OneOf(30, 90, 400, 9000), edit.Array[0, 6], (sample, length, edits) =>
        {
            var bytes = sample[..Math.Min(length, sample.Length)];
            Array.ForEach(edits, change => bytes[(int)(change.Item1 * (bytes.Length - 1))] = change.Item2);
            return bytes;
        });

        Assert.All(Cases(Gen.Frequency((9, damaged), (1, Gen.Byte.Array[0, 60])), 1200).Index(), sample =>
        {
            try
            {
                var outcome = Read(sample.Item, new() { TimeZone = sample.Index % 2 == 0 ? "America/Chicago" : "" });
                Assert.All(outcome.Series, read => Assert.DoesNotContain(read.Series.Load, double.IsInfinity));
            }
            catch (ForecastingException error)
            {
                Assert.EndsWith(".", error.Message, StringComparison.Ordinal);
            }
        });
    }

    [Fact]
    public void Writing_and_reading_changes_nothing()
    {
        var value = Gen.Frequency(
            (5, Gen.Double[-1e9, 1e9]),
            (5, Gen.Int[-99_999, 999_999].Select(number => number / 1000.0)),
            (1, Gen.Const(double.NaN))
        );
        var zones = OneOf("UTC", "America/Toronto", "Asia/Tehran", "Europe/Berlin", "America/Sao_Paulo");
        var cases = Gen.Select(
            zones,
            Gen.Int[0, 4000],
            value.Array[30, 3000],
            OneOf("uuuu-MM-dd'T'HH:mm:sso<+HH:mm>", "dd.MM.uuuu HH:mm")
        );

        Assert.All(Cases(cases, 40), sample =>
        {
            var (zone, day, values, pattern) = sample;
            var series = new HourlySeries(
                new("load") { Zone = Zones.Parse(zone) },
                Zones.Parse(zone).StartOf(new LocalDate(2012, 1, 1).PlusDays(day)),
                [1, .. values, 1]
            );
            var rows = series.Load.Select(
                (load, hour) =>
                {
                    var time = series.TimeAt(hour).InZone(series.Info.Zone).ToOffsetDateTime();
                    return $"{time.ToString(pattern, CultureInfo.InvariantCulture)},{(double.IsNaN(load) ? "" : load)}";
                }
            );
            var text = Lines("time,load", rows);

            var read = Read(Encoding.UTF8.GetBytes(text), new() { TimeZone = zone, NoScreen = true })
                .Only<HourlySeries>();

            Assert.Equal(series.Start, read.Start);
            Assert.Equal(series.Load, read.Load);
        });
    }

    [Theory]
    [InlineData(",", ".")]
    [InlineData(".", ",")]
    [InlineData("\u00A0", ",")]
    [InlineData("'", ".")]
    public void A_number_reads_back_with_any_marks(string thousands, string point)
    {
        var format = new NumberFormatInfo { NumberGroupSeparator = thousands, NumberDecimalSeparator = point };

        Assert.All(Cases(Gen.Long[-99_999_999_999, 99_999_999_999].Select(cents => cents / 100.0), 300), value =>
            Assert.Equal(
                value,
                NumberParser.TryParse(CellText.Tidy(value.ToString("N2", format)), out var number)
                    ? number.Value
                    : double.NaN
            )
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("xl/worksheets/sheet1.xml")]
    [InlineData("xl/sharedStrings.xml")]
    public void A_file_that_unpacks_hugely_is_refused_without_being_held(string entry)
    {
        using var packed = new MemoryStream();
        using (var zip = entry == "" ? null : new ZipArchive(packed, ZipArchiveMode.Create))
        using (var stream = zip?.CreateEntry(entry).Open() ?? new GZipStream(packed, CompressionLevel.Fastest))
        {
            stream.Write(new byte[entry.Contains("shared", StringComparison.Ordinal) ? 30 << 20 : 60 << 20]);
        }

        var content = packed.ToArray();
        var before = GC.GetAllocatedBytesForCurrentThread();
        var error = Assert.Throws<ForecastingException>(() => Read(content, limits: new() { FileBytes = 50 << 20 }));

        Assert.Contains(nameof(Limits.FileBytes), error.Message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
    }

    [Fact]
    public void Columns_and_values_are_limited_gaps_included()
    {
        string Refusal(string text, Limits limits) =>
            Assert.Throws<ForecastingException>(() => Read(Encoding.UTF8.GetBytes(text), limits: limits)).Message;

        Assert.Contains(
            nameof(Limits.Columns),
            Refusal($"year{new string(',', 2000)}\n2001,5\n", new()),
            StringComparison.Ordinal
        );
        Assert.Contains(
            nameof(Limits.Values),
            Refusal("time,load\n2000-01-01T00:00,5\n2090-01-01T01:00,6\n", new() { Values = 100_000 }),
            StringComparison.Ordinal
        );
    }

    private static Gen<T> OneOf<T>(params T[] choices) =>
        Gen.Int[0, choices.Length - 1].Select(index => choices[index]);

    private static List<T> Cases<T>(Gen<T> generator, int count)
    {
        var random = new PCG(1, Seed);
        return [.. Enumerable.Range(0, count).Select(_ => generator.Generate(random, null, out var _))];
    }
}
