namespace Forecasting.Cli;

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
        var response = await connection.Client.Trainer.ListMethodsAsync(new(), cancellationToken: invocation.Cancellation);
        var rows = response.Methods.SelectMany(method => method.Settings
            .Select(setting => new object?[] { Words.Of(method.Task), method.Name, setting.Name, setting.DefaultValue, setting.Description })
            .Prepend([Words.Of(method.Task), method.Name, null, null, method.Summary]));
        return _output.Write(invocation, new(new(["task", "method", "setting", "default", "description"], rows), response));
    }
}
