using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Hosting.Contracts;

namespace Forecasting.Cli.Commands;

/// <summary><c>forecast methods</c>: the catalogue.</summary>
internal sealed class MethodsCommand : CliCommand
{
    private readonly OutputOptions _output;
    private readonly ServerOptions _server;

    public MethodsCommand()
        : base("methods", "List each method, its settings and their defaults.", "methods") =>
        (_output, _server) = (new(this, hasFindings: false), new(this));

    public override async Task<int> RunAsync(Invocation invocation)
    {
        await using var connection = await _server.ConnectAsync(invocation);
        var response = await connection.Client.Trainer.ListMethodsAsync(
            new(),
            cancellationToken: invocation.Cancellation
        );
        var rows = response.Methods.SelectMany(method =>
            method
                .Settings.Select(setting =>
                    new object?[]
                    {
                        Words.Of(method.Task),
                        method.Name,
                        setting.Name,
                        setting.DefaultValue,
                        setting.Description,
                    }
                )
                .Prepend([Words.Of(method.Task), method.Name, null, null, method.Summary])
        );
        return _output.Write(
            invocation,
            new(new(["task", "method", "setting", "default", "description"], rows), response)
            {
                Drawn = response.Methods.GroupBy(method => method.Task).SelectMany(Page),
            }
        );
    }

    /// <summary>A task's methods, then their settings, once for the methods that share them.</summary>
    private static IEnumerable<Table> Page(IGrouping<V1.ForecastTask, V1.Method> task) =>
        [
            new(["method", "description"], task.Select(object?[] (method) => [method.Name, method.Summary]))
            {
                Title = $"forecast {Words.Of(task.Key)} --method",
            },
            .. task.Where(method => method.Settings.Count > 0)
                .GroupBy(method => method.Settings, method => method.Name)
                .Select(same => new Table(
                    ["setting", "default", "description"],
                    same.Key.Select(object?[] (setting) => [setting.Name, setting.DefaultValue, setting.Description])
                )
                {
                    Title = $"--set, for {string.Join(", ", same)}",
                }),
        ];
}
