using System.Text.Json.Nodes;
using Forecasting.Series.Data;
using Xunit;

namespace Forecasting.Testing.Reference;

/// <summary>
/// Figures from R, statsmodels, SciPy, scikit-learn or a paper. Each entry of figures.json names its tool, call and
/// tolerance.
/// </summary>
public sealed class ReferenceCase(JsonNode entry)
{
    private static readonly Dictionary<string, JsonNode> Entries = JsonNode
        .Parse(File.ReadAllText(Repository.File("tests/Testing/Reference/figures.json")))!
        .AsArray()
        .ToDictionary(node => (string)node!["id"]!, node => node!);

    public JsonNode Input => entry["input"]!;

    public JsonNode Settings => entry["settings"]!;

    public JsonNode Expected => entry["expected"]!;

    /// <summary>The expected figures, where there is a set for each of several settings.</summary>
    public IEnumerable<JsonNode> Rows => Expected.AsArray()!;

    /// <summary>The years of one of the papers' tables that the figures are for.</summary>
    public AnnualSeries Series =>
        AnnualTables.Paper(((string)Input["csv"]!).Split('-')[0]).Before((int)Input["years"]![1]! + 1);

    public static IEnumerable<string> Ids(string prefix) =>
        Entries.Keys.Where(id => id.StartsWith(prefix, StringComparison.Ordinal));

    public static ReferenceCase Of(string id) => new(Entries[id]);

    public static double[] Numbers(JsonNode? node) =>
        node is JsonArray array ? [.. array.Select(item => (double)item!)] : [(double)node!];

    /// <summary>Asserts agreement within the entry's tolerance of the given name, or else its general one.</summary>
    public void Check(JsonNode? expected, IEnumerable<double> actual, string tolerance = "abs")
    {
        var tolerances = entry["tolerance"]!;
        Assert.Equal(Numbers(expected), actual, (wanted, got) =>
            Math.Abs(wanted - got)
            <= ((double?)tolerances[tolerance] ?? (Math.Abs(wanted) * (double)tolerances["rel"]!))
        );
    }

    public void Check(JsonNode? expected, double? actual, string tolerance = "abs") =>
        Check(expected, [actual ?? double.NaN], tolerance);
}
