using System.Globalization;
using System.Text;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using NodaTime;

namespace Forecasting.Diagnostics.Tests.Intake;

/// <summary>Writes synthetic files and reads them.</summary>
internal static class Files
{
    public const string Zone = "America/New_York";

    public static readonly DateTime Midnight = new(2024, 1, 15);

    public static readonly Instant Start = Instant.FromUtc(2024, 1, 15, 5, 0);

    /// <summary>The load of an hour counted from <see cref="Midnight"/>.</summary>
    public static double Load(int hour) => Math.Round(5000 + (500 * Math.Sin(hour * Math.PI / 12)) + (hour * 0.7), 1);

    /// <summary>
    /// Three days. A row's format gets its start {0}, end {1}, load {2}, number in the day {3} and start in UTC {4}.
    /// </summary>
    public static string Rows(string header, string row, int minutes = 60)
    {
        var perDay = NodaConstants.MinutesPerDay / minutes;
        return Lines(header, Enumerable.Range(0, 3 * perDay).Select(Row));

        string Row(int index)
        {
            var start = Midnight.AddMinutes(index * minutes);
            var load = Load((int)(start - Midnight).TotalHours);
            var number = (index % perDay) + 1;
            return string.Format(
                CultureInfo.InvariantCulture,
                row,
                start,
                start.AddMinutes(minutes),
                load,
                number,
                start.AddHours(5)
            );
        }
    }

    public static ReadOutcome Read(
        string text,
        ReadOptions? options = null,
        params (FileRole Role, string Text)[] more
    ) =>
        Reader.Read(
            more.Prepend((FileRole.Load, text))
                .Select((file, i) => SourceFile.Of($"file{i + 1}", file.Item1, Encoding.UTF8.GetBytes(file.Item2))),
            options ?? new() { TimeZone = Zone },
            Limits.Default,
            TestContext.Current.CancellationToken
        );

    public static ReadOutcome Read(byte[] content, ReadOptions? options = null, Limits? limits = null) =>
        Reader.Read(
            [SourceFile.Of("file1", FileRole.Load, content)],
            options ?? new() { TimeZone = Zone },
            limits ?? Limits.Default,
            CancellationToken.None
        );

    public static T Only<T>(this ReadOutcome outcome) => Assert.IsType<T>(Assert.Single(outcome.Series).Series);

    public static IEnumerable<string> Codes(this ReadOutcome outcome) =>
        outcome.Findings.Select(found => found.Finding.Code);

    /// <summary>The message of the one finding with a code.</summary>
    public static string Message(this ReadOutcome outcome, string code) =>
        Assert.Single(outcome.Findings, found => found.Finding.Code == code).Finding.Message;

    public static ForecastingException Refusal(string text, ReadOptions? options = null) =>
        Assert.Throws<ForecastingException>(() => Read(text, options));

    public static string Lines(string header, IEnumerable<string> rows) => $"{header}\n{string.Join('\n', rows)}\n";

    public static ReadOptions WithColumn(string role, string name) =>
        new()
        {
            TimeZone = Zone,
            Columns =
            {
                new ColumnRole { Role = role, Name = name },
            },
        };

    public static void AssertThreeDays(LoadSeries series)
    {
        Assert.Equal(Start, Assert.IsType<HourlySeries>(series).Start);
        Assert.Equal(Enumerable.Range(0, 72).Select(Load), series.Load, (expected, actual) =>
            Math.Abs(expected - actual) < 1e-9
        );
    }
}
