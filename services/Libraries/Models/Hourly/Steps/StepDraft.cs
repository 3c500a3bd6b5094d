using System.Numerics.Tensors;
using Forecasting.Models.Hourly.Forecaster;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using MathNet.Numerics.Distributions;

namespace Forecasting.Models.Hourly.Steps;

/// <summary>An hourly forecast on its way to finer steps. Steps count from the start of its first hour.</summary>
internal sealed class StepDraft
{
    /// <summary>
    /// A reading this many standard errors off its forecast is not believed until its hour is screened.
    /// </summary>
    private const double DoubtfulErrors = 8;

    /// <summary>Nor is one doubted that is within this share of the load, however narrow the bands.</summary>
    private const double PlausibleShare = 0.2;

    /// <summary>After a change of unit the last day's level is far off, so the forecast's own size bounds it.</summary>
    private const double LargestLevelOverForecast = 3;

    private readonly HourlyForecast _hours;
    private readonly SeriesInfo _info;
    private readonly HourShape _shape;
    private readonly int _perHour;
    private readonly double _level;
    private readonly HourKind[] _kinds;
    private readonly double[] _load;
    private readonly double[] _deviations;

    /// <summary>What the newest reading added to each step.</summary>
    private readonly double[] _corrections;

    private readonly List<Finding> _findings;

    /// <param name="hours">The hourly forecast.</param>
    /// <param name="info">The series.</param>
    /// <param name="recent">Its recent steps.</param>
    /// <param name="shape">What they show.</param>
    /// <param name="hourBefore">The mean of the hour before the first, or NaN.</param>
    public StepDraft(HourlyForecast hours, SeriesInfo info, RecentSteps recent, HourShape shape, double hourBefore)
    {
        _hours = hours;
        _info = info;
        _shape = shape;
        _perHour = info.Step.PerHour;
        _level = Math.Min(shape.Level, LargestLevelOverForecast * hours.Load.Max(Math.Abs));
        _kinds = [.. hours.Load.Select((_, hour) => recent.KindOf(Step.Hour.After(hours.Start, hour)))];
        _load = new double[hours.Load.Length * _perHour];
        _deviations = new double[_load.Length];
        _corrections = new double[_load.Length];
        _findings = [.. hours.Findings.Where(finding => finding.Code != Codes.PartialDay)];
        for (var hour = 0; hour < hours.Load.Length; hour++)
        {
            Spread(hour, hour == 0 ? hourBefore : hours.Load[hour - 1]);
        }
    }

    /// <summary>
    /// Takes in a reading from inside the first hour. Its error fades over the steps after it.
    /// </summary>
    public void Follow(int step, double reading)
    {
        var error = reading - _load[step];
        if (Math.Abs(error) > Math.Max(DoubtfulErrors * _deviations[step], PlausibleShare * _level))
        {
            _findings.Add(Doubt(step, reading));
            return;
        }

        for (var t = step + 1; t < _load.Length; t++)
        {
            error *= _shape.Persistence;
            _corrections[t] = error;
            _load[t] += error;
        }

        // For the rest of this hour the error grows from the reading as a random walk does.
        var next = _level * _shape.NextStepDeviation(_kinds[0]);
        for (var t = step + 1; t < _perHour && next > 0; t++)
        {
            _deviations[t] = Math.Min(_deviations[t], next * Math.Sqrt(t - step));
        }
    }

    /// <summary>The forecast of some of the steps.</summary>
    public HourlyForecast Finish(int first, int count, QuantileLevels levels, bool canBeNegative)
    {
        var floor = canBeNegative ? double.NegativeInfinity : 0;
        var load = new double[count];
        var quantiles = new double[count * levels.Count];
        for (var index = 0; index < count; index++)
        {
            load[index] = Math.Max(floor, _load[first + index]);
        }

        for (var q = 0; q < levels.Count; q++)
        {
            var score = Normal.InvCDF(0, 1, levels[q]);
            for (var index = 0; index < count; index++)
            {
                quantiles[(index * levels.Count) + q] = Math.Max(floor, load[index] + Offset(first + index, q, score));
            }
        }

        var steps = Enumerable.Range(first, count);
        var forecast = new HourlyForecast(_info.Step.After(_hours.Start, first), load, quantiles, _findings)
        {
            IsFallback = _hours.IsFallback,
            Price = _hours.Price is { } prices ? [.. steps.Select(step => prices[step / _perHour])] : null,
            Explanations = _hours.Explanations is null ? null : [.. steps.Zip(load, Explain)],
        };
        return DailyPeaks.Add(forecast, _info, _deviations[first..(first + count)], levels);
    }

    /// <summary>
    /// Draws load that never was negative towards each hour's mean, as far as keeps it from being so.
    /// </summary>
    public void KeepPositive()
    {
        foreach (var (hour, mean) in _hours.Load.Index())
        {
            var steps = _load.AsSpan(hour * _perHour, _perHour);
            var least = TensorPrimitives.Min<double>(steps);
            if (least < 0)
            {
                TensorPrimitives.Subtract(steps, least, steps);
                TensorPrimitives.Multiply(steps, mean / (mean - least), steps);
            }
        }
    }

    private void Spread(int hour, double before)
    {
        var mean = _hours.Load[hour];
        var kind = _kinds[hour];
        if (double.IsNaN(before))
        {
            before = mean - (_level * _shape.RiseInto(kind.ClockHour));
        }

        var isLast = hour == _hours.Load.Length - 1;
        var after = isLast ? mean + (_level * _shape.RiseInto(kind.ClockHour + 1)) : _hours.Load[hour + 1];
        var deviation = double.Hypot(_hours.Deviations[hour], _level * _shape.Deviation(kind));
        for (var k = 0; k < _perHour; k++)
        {
            var smooth = mean + HourShape.Parabola(before, mean, after, k, _perHour);
            _load[(hour * _perHour) + k] = smooth + (_level * _shape.Usual(kind, k));
            _deviations[(hour * _perHour) + k] = deviation;
        }
    }

    /// <summary>
    /// How far a step's quantile lies from its point forecast: the hour's band, narrowed to the step's standard error
    /// or widened to it by a normal error.
    /// </summary>
    private double Offset(int step, int level, double score)
    {
        var hour = step / _perHour;
        var hourly = _hours.QuantilesAt(hour)[level] - _hours.Load[hour];
        var hourDeviation = _hours.Deviations[hour];
        var added = _deviations[step] - hourDeviation;
        return added >= 0 ? hourly + (score * added) : hourly * _deviations[step] / hourDeviation;
    }

    /// <summary>
    /// The shape within the hour belongs to the calendar, and the newest reading to the recent errors.
    /// </summary>
    private Explanation Explain(int step, double load)
    {
        var parts = _hours.Explanations![step / _perHour];
        var shape = load - _corrections[step] - _hours.Load[step / _perHour];
        return parts with { Calendar = parts.Calendar + shape, RecentErrors = parts.RecentErrors + _corrections[step] };
    }

    private Finding Doubt(int step, double reading)
    {
        var start = _info.Step.After(_hours.Start, step);
        var message =
            $"The load at {Wording.Time(start, _info.Zone)} ({reading:G7}) is far from its forecast, "
            + "so it is not followed until its hour is complete and has been screened.";
        return Finding.Warning(Codes.DoubtfulReading, message) with { Start = start, End = _info.Step.After(start) };
    }
}
