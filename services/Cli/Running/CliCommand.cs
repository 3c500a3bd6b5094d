using System.CommandLine;

namespace Forecasting.Cli.Running;

/// <summary>A command that does something, as opposed to one that only groups others.</summary>
/// <param name="name">Its word on the command line.</param>
/// <param name="summary">One sentence.</param>
/// <param name="example">The arguments of a typical use, which the help shows after <c>forecast</c>.</param>
internal abstract class CliCommand(string name, string summary, string example)
    : Command(name, Describe(summary, example))
{
    /// <summary>Groups commands under a word.</summary>
    public static Command Group(string name, string summary, string example, params IEnumerable<Command> commands)
    {
        var group = new Command(name, Describe(summary, example));
        foreach (var command in commands)
        {
            group.Add(command);
        }

        return group;
    }

    /// <summary>Does the work and returns the exit status. A refusal may simply be thrown.</summary>
    public abstract Task<int> RunAsync(Invocation invocation);

    public Option<T> Flag<T>(string name, string valueName, string description)
    {
        var option = new Option<T>(name)
        {
            HelpName = valueName.Length > 0 ? valueName : null,
            Description = description,
        };
        Add(option);
        return option;
    }

    /// <summary>A flag that takes one value each time that it is given.</summary>
    public Option<string[]> RepeatedFlag(string name, string valueName, string description)
    {
        var option = Flag<string[]>(name, valueName, description);
        option.Arity = ArgumentArity.OneOrMore;
        return option;
    }

    public Argument<T> Operand<T>(string name, string description)
    {
        var argument = new Argument<T>(name) { Description = description };
        Add(argument);
        return argument;
    }

    private static string Describe(string summary, string example) => $"{summary}\n  forecast {example}";
}
