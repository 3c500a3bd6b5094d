using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary>
/// The flags that give a planner's drivers, additions and ratings, to <c>outlook</c> and <c>annual</c>.
/// </summary>
internal sealed class AssumptionOptions
{
    private readonly List<(Option<string[]> Flag, FileRole Role)> _files = [];
    private readonly Option<string[]> _elasticities;
    private readonly Option<string> _growth;

    /// <param name="command">The command that takes the flags.</param>
    /// <param name="isHourly">Whether additions are laid out hour by hour, and so can have any shape.</param>
    /// <param name="isBacktest">A backtest has no use for ratings or an earlier result.</param>
    public AssumptionOptions(CliCommand command, bool isHourly, bool isBacktest)
    {
        File(
            "--drivers",
            FileRole.Drivers,
            "The past and future of GDP and the like: year,NAME...[,scenario][,series]."
        );
        _elasticities = command.RepeatedFlag(
            "--elasticity",
            "NAME=0.6",
            "Fix a driver's elasticity instead of estimating it."
        );
        _growth = command.Flag<string>("--growth", "2%", "Fix the yearly growth instead of estimating it.");
        File(
            "--additions",
            FileRole.Additions,
            "Known new loads: name,kind,date,size[,scenario][,series][,probability]."
        );
        if (isHourly)
        {
            File("--shapes", FileRole.Shapes, "Your own kinds of addition: name,month,hour,share.");
        }

        if (!isBacktest)
        {
            File("--ratings", FileRole.Ratings, "The highest peak that each series can carry: series,rating.");
        }

        if (isHourly && !isBacktest)
        {
            File("--previous", FileRole.Previous, "An earlier result, to show what has changed.");
        }

        void File(string name, FileRole role, string description) =>
            _files.Add((command.RepeatedFlag(name, "FILE", description), role));
    }

    /// <summary>The files for Diagnostics to read with the load.</summary>
    public IEnumerable<(string Path, FileRole Role)> Files(Invocation invocation) =>
        _files.SelectMany(file => invocation.Value(file.Flag) ?? [], (file, path) => (path, file.Role));

    /// <summary>What the flags say by themselves. The files' rows are to be merged into it.</summary>
    public Assumptions Given(Invocation invocation)
    {
        var assumptions = new Assumptions
        {
            Elasticities = { (invocation.Value(_elasticities) ?? []).Select(Elasticity) },
        };
        if (invocation.Value(_growth) is { } growth)
        {
            assumptions.GrowthPercent = Percent(growth);
        }

        return assumptions;
    }

    /// <summary>Refuses <c>--by rating</c> where there would be no rows.</summary>
    public void RequireRatings(Invocation invocation)
    {
        if (!Files(invocation).Any(file => file.Role == FileRole.Ratings))
        {
            throw Invocation.Misuse("--by rating needs --ratings, a file of series,rating.");
        }
    }

    private static NamedValue Elasticity(string text)
    {
        var equals = text.LastIndexOf('=');
        return equals > 0
            ? new() { Name = text[..equals].Trim(), Value = MethodOptions.Number("--elasticity", text[(equals + 1)..]) }
            : throw Invocation.Misuse($"--elasticity {text} names no driver. Write it as gdp=0.6.");
    }

    /// <summary>Without its sign, 0.02 could be two percent or a fiftieth of one.</summary>
    private static double Percent(string text)
    {
        var number = MethodOptions.Number("--growth", text.Trim().TrimEnd('%'));
        return text.Trim().EndsWith('%') || number == 0 || Math.Abs(number) >= 1
            ? number
            : throw Invocation.Misuse(
                $"--growth {text} could be {number}% or {100 * number:G6}%. Write it with the % sign."
            );
    }
}
