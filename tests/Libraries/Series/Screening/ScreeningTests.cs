using System.Globalization;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Screening;
using Forecasting.Testing;
using NodaTime;

namespace Forecasting.Series.Tests.Screening;

public sealed class ScreeningTests
{
    public static TheoryData<string, string> Grids =>
        new()
        {
            { "isone", "America/New_York" },
            { "nsw", "Australia/Sydney" },
            { "ontario", "America/Toronto" },
        };

    [Theory]
    [MemberData(nameof(Grids))]
    public void Real_data_keeps_its_readings_and_its_peaks(string grid, string zone)
    {
        var series = Real(grid, zone);

        var (screened, findings) = Screener.Screen(series);

        Assert.InRange(screened.Inputs.Values.Append(screened.Load).Sum(values => values.Count(double.IsNaN)), 0, 5);
        Assert.InRange(
            findings.Sum(finding => (finding.End - finding.Start)!.Value.TotalHours),
            0,
            series.Count / 1000
        );
        Assert.All(series.Load.Index().GroupBy(hour => series.TimeAt(hour.Index).InUtc().Year), year =>
            Assert.Equal(year.Max(hour => hour.Item), year.Max(hour => screened.Load[hour.Index]))
        );
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void Planted_faults_are_found_in_the_whole_file_and_as_they_arrive(string grid, string zone)
    {
        var real = Real(grid, zone).Load;
        var places = Enumerable.Range(2, (real.Length / 499) - 3).Select(i => i * 499).ToList();
        (int Hours, Func<double, double, double> Fault)[] kinds =
        [
            (1, (load, _) => 1.2 * load),
            (1, (load, _) => 0.8 * load),
            (1, (_, _) => 0),
            (6, (_, first) => first),
            (1, (load, _) => 10 * load),
            (30, (load, _) => 10 * load),
        ];
        foreach (var (hours, fault) in kinds)
        {
            var load = real.ToArray();
            places.ForEach(place =>
                Enumerable.Range(place, hours).ToList().ForEach(hour => load[hour] = fault(real[hour], real[place]))
            );

            var verdicts = Judge(load, load.Length);

            Assert.InRange(
                places.Count(place => verdicts[place + hours - 1] != Verdict.Good),
                0.95 * places.Count,
                places.Count
            );
            Assert.InRange(
                places.Count(place =>
                    Judge(load[(place + hours - LoadRules.ContextHours)..(place + hours)], 48)[^1] != Verdict.Good
                ),
                0.95 * places.Count,
                places.Count
            );
        }
    }

    [Theory]
    [MemberData(nameof(Grids))]
    public void Planted_level_shifts_are_found_through_real_weather(string grid, string zone)
    {
        const int Before = 5 * 168;
        const int After = 5 * 24;
        var real = Real(grid, zone);
        var steps = Enumerable
            .Range(2, (real.Count / 499) - 3)
            .Select(i => (Hour: i * 499, Ratio: i % 2 == 0 ? 1.4 : 0.7))
            .ToList();

        var found = steps.Count(step =>
        {
            var weeks = real.Slice(step.Hour - Before, step.Hour + After);
            var shifted = weeks with
            {
                Load = [.. weeks.Load.Select((load, t) => t >= Before ? step.Ratio * load : load)],
            };
            return LevelShifts.Find(shifted).Exists(shift => Math.Abs((shift.Ratio / step.Ratio) - 1) < 0.1);
        });

        Assert.InRange(found, 0.9 * steps.Count, steps.Count);
        Assert.Empty(LevelShifts.Find(real));
    }

    [Theory]
    [InlineData(700, 1, 1.3, Verdict.Spike)]
    [InlineData(700, 40, 0, Verdict.Dropout)]
    [InlineData(700, 40, 1000, Verdict.UnitJump)]
    [InlineData(999, 1, 1.3, Verdict.Spike)]
    [InlineData(0, 50, 0.1, Verdict.UnitJump)]
    [InlineData(700, 300, 1.3, Verdict.Good)]
    public void Only_the_faulty_hours_are_condemned(int start, int hours, double factor, Verdict verdict)
    {
        bool IsFaulty(int hour) => hour >= start && hour < start + hours;

        Assert.Equal(
            Enumerable.Range(0, 1000).Select(hour => IsFaulty(hour) ? verdict : Verdict.Good),
            Judge(Synthetic((hour, load) => IsFaulty(hour) ? load * factor : load), 1000)
        );
    }

    [Theory]
    [InlineData(60.0, -0.6)]
    [InlineData(4.0, 2.0)]
    [InlineData(2.0, 4.0)]
    [InlineData(1e5, -1e5)]
    [InlineData(3.0, -2.0, 5.0, 0.3, -1.0)]
    [InlineData(double.NaN, -2.0)]
    public void Every_value_of_a_mixed_burst_is_condemned_as_it_arrives_and_afterwards(params double[] factors)
    {
        var load = Synthetic(
            (hour, load) => hour >= 700 && hour < 700 + factors.Length ? load * factors[hour - 700] : load
        );
        var faulty = Enumerable.Range(700, factors.Length).Where(hour => !double.IsNaN(load[hour])).ToList();

        Assert.Equal(faulty, Judge(load, 1000).Index().Where(hour => hour.Item.IsBad()).Select(hour => hour.Index));
        Assert.All(faulty, hour => Assert.True(Judge(load[..(hour + 1)], 48)[^1].IsBad()));
    }

    [Fact]
    public void Net_load_and_plants_that_shut_are_left_alone()
    {
        Func<int, double, double>[] kinds =
        [
            (_, load) => Math.Round(load - 950),
            (_, load) => Math.Max(0, load - 900),
            (hour, load) => hour % 24 < 7 ? 0 : load,
            (hour, load) => hour % 168 >= 120 ? 90 : load,
            (_, _) => 5,
        ];

        Assert.All(kinds, kind => Assert.DoesNotContain(Judge(Synthetic(kind), 1000), Verdicts.IsBad));
    }

    [Fact]
    public void A_declared_outage_stays_and_impossible_weather_goes()
    {
        var start = Instant.FromUtc(2024, 1, 1, 0, 0);
        var info = new SeriesInfo("synthetic")
        {
            Abnormal = [new(start + Duration.FromHours(700), start + Duration.FromHours(710))],
        };
        var series = new HourlySeries(info, start, Synthetic((hour, load) => hour is >= 700 and < 710 ? 0 : load))
        {
            Inputs = new Dictionary<string, double[]>
            {
                [InputNames.Temperature] = Synthetic((hour, load) => hour == 9 ? -999 : load / 100),
            },
        };

        var (screened, findings) = Screener.Screen(series);

        Assert.Equal(series.Load, screened.Load);
        Assert.True(double.IsNaN(screened.Inputs[InputNames.Temperature][9]));
        Assert.Equal("IMPOSSIBLE_WEATHER", Assert.Single(findings).Code);
    }

    [Fact]
    public void A_clock_that_slips_is_flagged()
    {
        var load = Synthetic((_, value) => value);
        var series = new HourlySeries(
            new("synthetic"),
            Instant.FromUtc(2024, 1, 1, 0, 0),
            [.. load[..504], .. load[503..]]
        );

        var finding = Assert.Single(Screener.Screen(series).Findings);

        Assert.Equal("CLOCK_SLIP", finding.Code);
        Assert.InRange(series.IndexOf(finding.Start!.Value), 480, 528);
    }

    private static Verdict[] Judge(double[] load, int newest)
    {
        var verdicts = new Verdict[newest];
        LoadRules.Judge(load, verdicts);
        return verdicts;
    }

    private static double[] Synthetic(Func<int, double, double> change)
    {
        var random = new Random(1);
        return
        [
            .. Enumerable
                .Range(0, 1000)
                .Select(hour =>
                    change(hour, 1000 - (200 * Math.Cos(hour * Math.PI / 12)) + (10 * random.NextDouble()))
                ),
        ];
    }

    private static HourlySeries Real(string grid, string zone)
    {
        var rows = File.ReadLines(Repository.Data($"{grid}.csv")).Select(line => line.Split(',')).ToList();
        double[] Column(int column) =>
            [.. rows.Skip(1).Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))];
        return new(
            new(grid) { Zone = Zones.Parse(zone) },
            Instant.FromDateTimeOffset(DateTimeOffset.Parse(rows[1][0], CultureInfo.InvariantCulture)),
            Column(1)
        )
        {
            Inputs = rows[0].Index().Skip(2).ToDictionary(name => name.Item, name => Column(name.Index)),
        };
    }
}
