using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Screening;

/// <summary>Applies the screening rules to a whole series, and words what they found.</summary>
public static class Screener
{
    private const int FindingsPerCode = 40;

    /// <summary>A year or a day that is this many times its neighbour is doubtful.</summary>
    private const int LeapFactor = 5;

    /// <summary>
    /// Turns readings that are certainly bad into gaps, and flags doubtful ones. Declared abnormal periods are left as
    /// they are.
    /// </summary>
    /// <remarks>Every reading is judged knowing all the others, so give it only what was known at the origin.</remarks>
    public static (HourlySeries Series, IReadOnlyList<Finding> Findings) Screen(HourlySeries series)
    {
        if (series.Step != Step.Hour)
        {
            return ScreenSteps(series);
        }

        var findings = new List<Finding>();
        var verdicts = new Verdict[series.Count];
        LoadRules.Judge(series.Load, verdicts);
        foreach (var period in series.Info.Abnormal)
        {
            var from = Math.Clamp(series.IndexOf(period.Start), 0, series.Count);
            verdicts
                .AsSpan(from..Math.Clamp(series.IndexOf(period.End - Duration.Epsilon) + 1, from, series.Count))
                .Clear();
        }

        findings.AddRange(
            Runs(verdicts)
                .Select(run =>
                    Describe(
                        run.Verdict,
                        series.TimeAt(run.Start),
                        run.End - run.Start,
                        series.Load[run.Start],
                        series.Info.Zone
                    )
                )
        );
        var screened = series with { Load = WithoutBad(series.Load, verdicts) };
        findings.AddRange(ClockSlipRule.Find(screened).Select(slip => DescribeSlip(series, slip.Hour, slip.IsLater)));

        findings.AddRange(LevelShifts.Find(screened).Select(shift => shift.Describe(series.Info)));

        var inputs = new Dictionary<string, double[]>();
        foreach (var (name, values) in series.Inputs)
        {
            WeatherRules.Judge(name, values, verdicts);
            findings.AddRange(
                Runs(verdicts).Select(run => DescribeWeather(series, name, run.Verdict, run.Start, run.End))
            );
            inputs[name] = WithoutBad(values, verdicts);
        }

        return (screened with { Inputs = inputs }, Shorten(findings));
    }

    /// <summary>
    /// The finding for consecutive hours of load with one verdict, other than <see cref="Verdict.Good"/>.
    /// </summary>
    /// <param name="verdict">The verdict.</param>
    /// <param name="start">The start of the first hour.</param>
    /// <param name="hours">How many there are.</param>
    /// <param name="load">The first one's reading.</param>
    /// <param name="zone">The clock to word it in.</param>
    public static Finding Describe(Verdict verdict, Instant start, int hours, double load, DateTimeZone zone)
    {
        var (code, what) = verdict switch
        {
            Verdict.Spike => (Codes.Spike, $"is far out of line with the hours around it ({load:G7})"),
            Verdict.Dropout => (Codes.Dropout, "is at or next to zero, which this series does not come near"),
            Verdict.Frozen => (Codes.FrozenMeter, $"is frozen at {load:G7}"),
            Verdict.UnitJump => (Codes.UnitJump, $"is a power of ten off the rest ({load:G7}), as if in another unit"),
            _ => (Codes.DoubtfulReading, $"is unusual for this series ({load:G7})"),
        };
        return Over(start, hours, code, $"The load {Wording.Hours(start, hours, zone)} {what}. {Outcome(verdict)}");
    }

    /// <summary>
    /// A finding for each input that is impossible after the last load, or in an issued forecast. No fit sees those,
    /// and forecasts pass over them.
    /// </summary>
    public static IEnumerable<Finding> ComingWeather(HourlySeries series) =>
        series
            .Inputs.SelectMany(input =>
                input
                    .Value.Index()
                    .Skip(series.LoadCount)
                    .Select(hour => (Input: input.Key, Start: series.TimeAt(hour.Index), Value: hour.Item))
            )
            .Concat(series.IssuedWeather.Select(issued => (issued.Input, issued.Start, issued.Value)))
            .Where(hour => !WeatherRules.IsInRange(hour.Input, hour.Value))
            .GroupBy(hour => hour.Input)
            .Where(hours => IsWeather(series, hours.Key, hours.First().Value))
            .Select(hours => (First: hours.First(), Count: hours.Count()))
            .Select(bad =>
                Over(
                    bad.First.Start,
                    1,
                    Codes.ImpossibleWeather,
                    $"The {bad.First.Input} forecast for {Wording.Time(bad.First.Start, series.Info.Zone)} "
                        + $"cannot be {bad.First.Value:G7}. Values like it ({bad.Count:N0}) are treated as gaps; "
                        + "check their unit."
                )
            );

    /// <summary>A finding for each run of missing load between the first reading and the last.</summary>
    public static IReadOnlyList<Finding> Gaps(LoadSeries series)
    {
        var first = Array.FindIndex(series.Load, double.IsFinite);
        var missing = Array.ConvertAll(series.Load[..series.LoadCount], value =>
            double.IsNaN(value) ? Verdict.Dropout : Verdict.Good
        );
        return Shorten(
            Runs(missing)
                .Where(run => run.Start > first)
                .Select(run => DescribeGap(series, run.Start, run.End - run.Start))
        );
    }

    /// <summary>
    /// Flags years or days that are several times the one before. Too few surround them to be certain, so none is
    /// removed.
    /// </summary>
    public static IReadOnlyList<Finding> Leaps(LoadSeries series)
    {
        var known = Enumerable.Range(0, series.Count).Where(step => series.Load[step] >= 0).ToList();
        return Shorten(
            known
                .Zip(known.Skip(1))
                .Select(pair => (Step: pair.Second, Before: series.Load[pair.First], After: series.Load[pair.Second]))
                .Where(leap => Math.Max(leap.Before, leap.After) > LeapFactor * Math.Min(leap.Before, leap.After))
                .Select(leap =>
                    At(series, leap.Step, 1, Codes.DoubtfulReading, when =>
                        $"The load leaps from {Wording.Number(leap.Before)} to {Wording.Number(leap.After)} {when}. "
                        + "It was kept; check for a slip or a change of unit."
                    )
                )
        );
    }

    /// <summary>Judges finer steps by their hour's mean. A bad hour takes all its steps with it.</summary>
    private static (HourlySeries Series, IReadOnlyList<Finding> Findings) ScreenSteps(HourlySeries series)
    {
        var hours = series.ToHours();
        var (screened, findings) = Screen(hours);
        var missing = series.Step.Between(hours.Start, series.Start);
        var inputs = series.Inputs.ToDictionary(
            input => input.Key,
            input => Kept(input.Value, hours.Inputs[input.Key], screened.Inputs[input.Key])
        );
        return (series with { Load = Kept(series.Load, hours.Load, screened.Load), Inputs = inputs }, findings);

        double[] Kept(double[] steps, double[] before, double[] after)
        {
            double[] kept = [.. steps];
            for (var step = 0; step < kept.Length; step++)
            {
                var hour = (missing + step) / series.Step.PerHour;
                if (double.IsNaN(after[hour]) && !double.IsNaN(before[hour]))
                {
                    kept[step] = double.NaN;
                }
            }

            return kept;
        }
    }

    private static Finding DescribeGap(LoadSeries series, int start, int length) =>
        At(series, start, length, Codes.Gap, when => $"There is no load {when}.");

    private static Finding At(LoadSeries series, int start, int length, string code, Func<string, string> message) =>
        series switch
        {
            HourlySeries hourly => Finding.Warning(
                code,
                message(Wording.Steps(hourly.TimeAt(start), length, series.Info))
            ) with
            {
                Start = hourly.TimeAt(start),
                End = hourly.TimeAt(start + length),
            },
            DailySeries daily => Finding.Warning(code, message(Wording.Days(daily.DateAt(start), length))) with
            {
                Start = series.Info.Zone.AtStartOfDay(daily.DateAt(start)).ToInstant(),
                End = series.Info.Zone.AtStartOfDay(daily.DateAt(start + length)).ToInstant(),
            },
            _ => InYears(((AnnualSeries)series).FirstYear + start, length, code, message),
        };

    private static Finding InYears(int first, int length, string code, Func<string, string> message) =>
        Finding.Warning(code, message(length == 1 ? $"in {first}" : $"from {first} to {first + length - 1}")) with
        {
            Years = [.. Enumerable.Range(first, length)],
        };

    private static Finding DescribeSlip(HourlySeries series, int hour, bool isLater) =>
        Over(
            series.TimeAt(hour),
            LoadRules.Day,
            Codes.ClockSlip,
            $"From about {series.TimeAt(hour).InZone(series.Info.Zone).Date:uuuu-MM-dd} the daily shape lies "
                + $"an hour {(isLater ? "later" : "earlier")}. "
                + "Nothing was moved. If the clocks changed then, check `time_zone`, and `clock` for stamps "
                + "that keep standard time all year."
        );

    private static Finding DescribeWeather(HourlySeries series, string input, Verdict verdict, int start, int end) =>
        At(series, start, end - start, verdict.IsBad() ? Codes.ImpossibleWeather : Codes.DoubtfulWeather, when =>
            $"The {input} {when} {(verdict.IsBad() ? "cannot be" : "stands still at")} "
            + $"{series.Inputs[input][start]:G7}. {Outcome(verdict)}"
        );

    private static string Outcome(Verdict verdict) =>
        verdict.IsBad() ? "It is treated as a gap; `skip_screening` keeps it." : "It was kept.";

    private static Finding Over(Instant start, int hours, string code, string message) =>
        Finding.Warning(code, message) with
        {
            Start = start,
            End = start + Duration.FromHours(hours),
        };

    private static double[] WithoutBad(double[] values, Verdict[] verdicts)
    {
        var kept = values;
        for (var i = 0; i < values.Length; i++)
        {
            if (verdicts[i].IsBad())
            {
                kept = ReferenceEquals(kept, values) ? [.. values] : kept;
                kept[i] = double.NaN;
            }
        }

        return kept;
    }

    private static IEnumerable<(int Start, int End, Verdict Verdict)> Runs(Verdict[] verdicts)
    {
        for (int start = 0, end = 0; start < verdicts.Length; start = end)
        {
            while (end < verdicts.Length && verdicts[end] == verdicts[start])
            {
                end++;
            }

            if (verdicts[start] != Verdict.Good)
            {
                yield return (start, end, verdicts[start]);
            }
        }
    }

    /// <summary>
    /// Keeps the newest findings of each code, which matter most to a forecast, and sums up the rest in one.
    /// </summary>
    private static List<Finding> Shorten(IEnumerable<Finding> findings) =>
        [
            .. findings
                .GroupBy(finding => finding.Code)
                .SelectMany(
                    IEnumerable<Finding> (group) =>
                    {
                        var older = group.SkipLast(FindingsPerCode).ToList();
                        return older.Count < 2
                            ? group
                            :
                            [
                                older[0] with
                                {
                                    Message =
                                        $"{older[0].Message} {older.Count - 1:N0} more like it follow, before "
                                        + "those listed.",
                                    End = older.Max(finding => finding.End),
                                },
                                .. group.TakeLast(FindingsPerCode),
                            ];
                    }
                ),
        ];

    /// <summary>Whether an input with a value out of range is weather, and not other numbers under its name.</summary>
    private static bool IsWeather(HourlySeries series, string input, double outOfRange) =>
        !WeatherRules.IsPossible(input, outOfRange)
        || WeatherRules.CouldBeWeather(input, series.Inputs.GetValueOrDefault(input, []));
}
