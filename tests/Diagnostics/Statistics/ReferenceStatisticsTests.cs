using System.Text.Json.Nodes;
using Forecasting.Diagnostics.Statistics;
using Forecasting.Series.Data;
using Forecasting.Testing.Reference;

namespace Forecasting.Diagnostics.Tests.Statistics;

public sealed class ReferenceStatisticsTests
{
    public static TheoryData<string> Places => ["tehran", "egypt", "kuwait"];

    [Theory, MemberData(nameof(Places))]
    public void The_acf_and_pacf_match_r(string place) => ForEachRow($"acf-pacf/{place}", (reference, row, values) =>
        {
            var acf = Autocorrelation.Acf(values, 6);
            reference.Check(row["acf"], acf);
            reference.Check(row["pacf"], Autocorrelation.Pacf(acf));
        });

    [Theory, MemberData(nameof(Places))]
    public void Kpss_matches_urca(string place) => ForEachRow($"kpss/{place}", (reference, row, values) =>
        {
            reference.Check(row["statistic"], Stationarity.Kpss(values)?.Statistic);
            reference.Check(row["statisticWith2Lags"], Stationarity.Kpss(values, lags: 2)?.Statistic);
        });

    [Theory, MemberData(nameof(Places))]
    public void Adf_matches_statsmodels(string place) => ForEachRow($"adf/{place}", (reference, row, values) =>
        {
            var regression = (string)row["regression"]! == "ct" ? DickeyFuller.Trend : DickeyFuller.Constant;
            reference.Check(row["statistic"], regression.Test(values)?.Statistic, "statisticAbs");
            reference.Check(row["p"], regression.Test(values)?.PValue, "pAbs");
            reference.Check(row["critical5"], regression.CriticalValue(values.Length), "criticalAbs");
        });

    [Theory, MemberData(nameof(Places))]
    public void Daniels_matches_r(string place) => ForEachRow($"daniels/{place}", (reference, row, values) =>
        {
            var test = Daniels.Test(values)!;
            reference.Check(row["z"], test.Statistic);
            reference.Check(row["rho"], test.Statistic / Math.Sqrt(values.Length - 1));
            reference.Check(row["p"], test.PValue);
        });

    [Theory, MemberData(nameof(Places))]
    public void Ljung_box_matches_r(string place)
    {
        var reference = ReferenceCase.Of($"ljung-box/{place}");

        var test = Autocorrelation.LjungBox(Years.Difference(reference.Series.Load, 2), lags: 5)!;

        reference.Check(reference.Expected["q"], test.Statistic);
        reference.Check(reference.Expected["p"], test.PValue);
    }

    [Fact]
    public void The_durbin_watson_bounds_match_scipy()
    {
        var reference = ReferenceCase.Of("durbin-watson-bounds");
        foreach (var row in reference.Rows)
        {
            var (lower, upper) = DurbinWatson.Bounds((int)row["n"]!, (int)row["k"]!);
            reference.Check(row["dL"], lower);
            reference.Check(row["dU"], upper);
        }
    }

    private static void ForEachRow(string id, Action<ReferenceCase, JsonNode, double[]> check)
    {
        var reference = ReferenceCase.Of(id);
        Assert.All(reference.Rows, row =>
            check(reference, row, Years.Difference(reference.Series.Load, (int)row["d"]!))
        );
    }
}
