using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Commands;

/// <summary><c>forecast methods</c>: the catalogue.</summary>
internal sealed class MethodsCommand : CliCommand
{
    private readonly OutputOptions _output;
    private readonly ServerOptions _server;

    public MethodsCommand()
        : base("methods", "List each method, its settings and their defaults.", "methods")
    {
        _output = new(this, hasFindings: false);
        _server = new(this);
    }

    public override async Task<int> RunAsync(Invocation invocation)
    {
        await using var connection = await _server.ConnectAsync(invocation);
        var response = await connection.Client.Trainer.ListMethodsAsync(
            new(),
            cancellationToken: invocation.Cancellation
        );
        var table = new Table(
            ["task", "method", "setting", "default", "description"],
            response.Methods.SelectMany(Rows)
        );
        var page = response.Methods.GroupBy(method => method.Task).SelectMany(Page);
        return await _output.WriteAsync(invocation, new(table, response) { Drawn = page });
    }

    private static IEnumerable<object?[]> Rows(Method method)
    {
        var task = Words.Of(method.Task);
        yield return [task, method.Name, null, null, method.Summary];
        foreach (var setting in method.Settings)
        {
            yield return [task, method.Name, setting.Name, setting.DefaultValue, setting.Description];
        }
    }

    /// <summary>A task's methods, then their settings, once for the methods that share them.</summary>
    private static IEnumerable<Table> Page(IGrouping<ForecastTask, Method> task)
    {
        var methods = Table.Of(["method", "description"], task, method => [method.Name, method.Summary]);
        yield return methods.Titled($"forecast {Words.Of(task.Key)} --method");

        var withSettings = task.Where(method => method.Settings.Count > 0);
        foreach (var sharing in withSettings.GroupBy(method => method.Settings, method => method.Name))
        {
            var settings = Table.Of(["setting", "default", "description"], sharing.Key, setting =>
                [setting.Name, setting.DefaultValue, setting.Description]
            );
            yield return settings.Titled($"--set, for {string.Join(", ", sharing)}");
        }
    }
}
