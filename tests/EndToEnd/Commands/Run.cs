using System.Globalization;
using Forecasting.Cli;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Commands;

/// <summary>What a run of the command line gave.</summary>
internal sealed record Run(int Status, string Output, string Errors)
{
    /// <summary>The rows of CSV output that has no quoted cell, by column name.</summary>
    public List<Dictionary<string, string>> Rows => RowsOf(Output);

    public static async Task<Run> OfAsync(params string[] arguments)
    {
        using var output = new StringWriter();
        using var errors = new StringWriter();
        var status = await CommandLine.RunAsync(arguments, new(output, errors), TestContext.Current.CancellationToken);
        return new(status, output.ToString(), errors.ToString());
    }

    /// <summary>
    /// Runs the words of a line, in which <c>examples/</c> is the repository's, and then further ones.
    /// </summary>
    public static Task<Run> LineAsync(string line, params string[] more)
    {
        var words = line.Split(' ')
            .Select(word => word.StartsWith("examples/", StringComparison.Ordinal) ? Repository.File(word) : word);
        return OfAsync([.. words, .. more]);
    }

    public static List<Dictionary<string, string>> RowsOf(string csv)
    {
        var lines = csv.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var header = lines.FirstOrDefault("").Split(',');
        return [.. lines.Skip(1).Select(line => header.Zip(line.Split(',')).ToDictionary())];
    }

    public List<double> Numbers(string column) =>
        [.. Rows.Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))];

    public Run Succeeded()
    {
        Assert.True(Status == 0, Errors);
        return this;
    }
}
