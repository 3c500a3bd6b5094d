using System.Globalization;
using Forecasting.Cli;
using Forecasting.Diagnostics.Tables;
using Forecasting.Storage;

namespace Forecasting.EndToEnd.Tests.Commands;

/// <summary>What a run of the command line gave.</summary>
internal sealed record Run(int Status, string Output, string Errors)
{
    /// <summary>The rows of CSV output that has no quoted cell, by column name.</summary>
    public List<Dictionary<string, string>> Rows =>
        Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(',')).ToList()
            is [var header, .. var rows]
            ? [.. rows.Select(row => header.Zip(row).ToDictionary())]
            : [];

    public static async Task<Run> OfAsync(params string[] arguments)
    {
        using StringWriter output = new(),
            errors = new();
        var status = await CommandLine.RunAsync(arguments, new(output, errors), TestContext.Current.CancellationToken);
        return new(status, output.ToString(), errors.ToString());
    }

    public List<double> Numbers(string column) =>
        [.. Rows.Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))];

    public Run Succeeded()
    {
        Assert.True(Status == 0, Errors);
        return this;
    }
}
