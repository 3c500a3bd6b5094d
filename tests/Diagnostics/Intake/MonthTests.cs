using Forecasting.Series.Data;
using Forecasting.V1;
using static Forecasting.Diagnostics.Tests.Intake.Files;

namespace Forecasting.Diagnostics.Tests.Intake;

/// <summary>Two years of monthly energy in the shapes that offices publish. Each year's total is known.</summary>
public sealed class MonthTests
{
    private static readonly double[] s_totals = [1278, 2478];

    private static readonly DateTime[] s_months =
    [
        .. Enumerable.Range(0, 24).Select(new DateTime(2020, 1, 1).AddMonths),
    ];

    private static ReadOptions Energy => new() { Year = new() { Measure = Measure.Energy } };

    [Theory]
    [InlineData("yyyyMM", "yyyy'13'")]
    [InlineData("yyyy-MM", "yyyy")]
    [InlineData("MMM-yy", "'Total' yyyy")]
    [InlineData("yyyy'M'MM", "")]
    public void Months_may_run_down_with_totals_between(string month, string total)
    {
        var rows = s_months
            .SelectMany(date => Labelled(date, month, total))
            .Select(cell => $"{cell.Label},{cell.Value}");

        Assert.Equal(s_totals, Read(Lines("period,sales (GWh)", rows), Energy).Only<AnnualSeries>().Load);
    }

    [Theory]
    [InlineData("MMM yyyy", "")]
    [InlineData("MMM-yy", "'Total' yyyy")]
    [InlineData("yyyyMM", "yyyy")]
    [InlineData("yyyy-MM", "yyyy")]
    [InlineData("dd/MM/yyyy", "")]
    [InlineData("MM/dd/yyyy", "")]
    public void Months_may_run_across_with_totals_between(string month, string total)
    {
        var cells = s_months.SelectMany(date => Labelled(date, month, total)).ToList();
        var header = $"Sales in GWh\nregion,sector,{string.Join(',', cells.Select(cell => cell.Label))}";
        var values = string.Join(',', cells.Select(cell => cell.Value));

        var outcome = Read(
            Lines(header, [$"North,homes,{values}", $",shops,{values}", $"South,homes,{values}", "Source: synthetic"]),
            Energy
        );

        Assert.Equal(["North homes", "North shops", "South homes"], outcome.Series.Select(read => read.Series.Info.Id));
        Assert.All(outcome.Series, read => Assert.Equal(s_totals, read.Series.Load));
    }

    [Theory]
    [InlineData("MMM")]
    [InlineData("MMMM")]
    [InlineData("%M")]
    public void A_year_may_have_a_row_with_a_total(string month)
    {
        var header = $"Year (GWh),{string.Join(',', s_months[..12].Select(date => Text(date, month)))},Total";
        var rows = s_months
            .Chunk(12)
            .Select(year => $"{year[0].Year},{string.Join(',', year.Select(Value))},{year.Sum(Value)}");

        Assert.Equal(
            s_totals,
            Read(Lines(header, rows.Append("Total,1,2,3,4,5,6,7,8,9,10,11,12,78")), Energy).Only<AnnualSeries>().Load
        );
    }

    [Fact]
    public void The_columns_of_a_years_row_may_come_in_any_order()
    {
        var header = $"{string.Join(',', s_months[..12].Reverse().Select(date => $"{date:MMM}"))},Year (GWh)";
        var rows = s_months
            .Chunk(12)
            .Select(year => $"{string.Join(',', year.Reverse().Select(Value))},{year[0].Year}");

        Assert.Equal(s_totals, Read(Lines(header, rows), Energy).Only<AnnualSeries>().Load);
    }

    [Fact]
    public void A_fiscal_years_row_runs_into_the_next_calendar_year()
    {
        var header = $"Year (GWh),{string.Join(',', s_months[6..18].Select(date => $"{date:MMM}"))}";
        var options = Energy;
        options.Year.StartMonth = 7;

        var series = Read(Lines(header, [$"2020-21,{string.Join(',', s_months[6..18].Select(Value))}"]), options)
            .Only<AnnualSeries>();

        Assert.Equal(s_months[6..18].Sum(Value), series[2020]);
    }

    [Fact]
    public void A_year_may_have_a_column()
    {
        var rows = s_months[..12].Select(date => $"{date:MMM},{Value(date)},{Value(date.AddYears(1))},1,1");

        var series = Read(Lines("Month (GWh),2020,2021,2022,2023", rows.Append("Total,1278,2478,12,12")), Energy)
            .Only<AnnualSeries>();

        Assert.Equal([.. s_totals, 12, 12], series.Load);
    }

    [Theory]
    [InlineData("load (GWh)", true)]
    [InlineData("sales", true)]
    [InlineData("peak (MW)", false)]
    public void Energy_that_is_taken_for_peaks_is_warned_of(string header, bool warns)
    {
        var outcome = Read(
            Lines($"month,{header}", s_months.Select(date => $"{date:yyyy-MM},{100 + (date.Month % 5)}")),
            new()
        );

        Assert.Equal(warns, outcome.Codes().Contains("ENERGY_AS_PEAK"));
    }

    private static int Value(DateTime month) => (100 * (month.Year - 2019)) + month.Month;

    private static string Text(DateTime date, string format) =>
        date.ToString(format, System.Globalization.CultureInfo.InvariantCulture);

    /// <summary>A month, and after December its year's total if there is a format for one.</summary>
    private static IEnumerable<(string Label, double Value)> Labelled(DateTime date, string month, string total)
    {
        yield return (Text(date, month), Value(date));
        if (date.Month == 12 && total != "")
        {
            yield return (Text(date, total), s_totals[date.Year - 2020]);
        }
    }
}
