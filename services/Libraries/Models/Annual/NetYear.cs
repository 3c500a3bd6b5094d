using Forecasting.Series.Forecasts;

namespace Forecasting.Models.Annual;

/// <summary>
/// One year's load with its additions, some of which may not be built: a mixture of shifted distributions.
/// </summary>
/// <param name="year">The year.</param>
/// <param name="gross">The load without additions.</param>
/// <param name="additions">Each addition's size in each of the same draws.</param>
internal sealed class NetYear(int year, YearDistribution gross, IReadOnlyList<(string Name, double[] Sizes)> additions)
{
    public int Year => year;

    public double Quantile(double level) => Quantile(level, Totals(additions.Count));

    public YearForecast ToForecast(QuantileLevels levels, double? rating)
    {
        var net = Totals(additions.Count);
        double[] medians = [.. Enumerable.Range(0, additions.Count + 1).Select(count => Quantile(0.5, Totals(count)))];
        return new(year, medians[^1], [.. levels.Values.Select(level => Quantile(level, net))])
        {
            Additions =
            [
                .. additions.Select((addition, k) => new AdditionEffect(addition.Name, medians[k + 1] - medians[k])),
            ],
            ExceedProbability = rating is { } limit ? Math.Max(0, 1 - Cdf(limit, net)) : null,
        };
    }

    /// <summary>The different totals of the first so many additions, each with its probability.</summary>
    private List<(double Size, double Probability)> Totals(int count)
    {
        var draws = additions.Count > 0 ? additions[0].Sizes.Length : 1;
        var totals = Enumerable
            .Range(0, draws)
            .CountBy(draw => additions.Take(count).Sum(addition => addition.Sizes[draw]));
        return [.. totals.Select(total => (total.Key, total.Value / (double)draws))];
    }

    private double Cdf(double load, List<(double Size, double Probability)> totals) =>
        totals.Sum(total => total.Probability * gross.Cdf(load - total.Size));

    private double Quantile(double level, List<(double Size, double Probability)> totals)
    {
        var own = gross.Quantile(level);
        var least = totals.Min(total => total.Size);
        var most = totals.Max(total => total.Size);
        if (least == most)
        {
            return own + least;
        }

        // The mixture's quantile lies between those with the least and the most built. Halving finds it even at a jump.
        const int Halvings = 50;
        for (var halving = 0; halving < Halvings; halving++)
        {
            var middle = (least + most) / 2;
            if (Cdf(own + middle, totals) < level)
            {
                least = middle;
            }
            else
            {
                most = middle;
            }
        }

        return own + most;
    }
}
