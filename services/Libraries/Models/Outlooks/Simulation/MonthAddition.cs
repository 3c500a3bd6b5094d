using System.Runtime.CompilerServices;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;

namespace Forecasting.Models.Outlooks.Simulation;

/// <summary>An addition through the days of one month, ready to be laid over any path.</summary>
internal sealed class MonthAddition
{
    private readonly Simulator _simulator;
    private readonly MonthClock _clock;
    private readonly int[] _outcomes;
    private readonly float[][] _sizesByOutcome;
    private readonly float[] _expectedSizes;
    private readonly bool _hasLoadShape;
    private readonly bool _followsWeather;

    /// <summary>Each day's shape, where it is the same on every path.</summary>
    private readonly Profile[] _shapes = [];

    public MonthAddition(Addition addition, Simulator simulator, MonthClock clock, double grossPeak)
    {
        _simulator = simulator;
        _clock = clock;
        _outcomes = simulator.OutcomesOf(addition);
        _hasLoadShape = addition.Kind == AdditionKinds.Load;
        _followsWeather = addition.Kind == AdditionKinds.Solar && simulator.Shapes.UsesIrradiance;

        var dates = Enumerable.Range(0, clock.Days).Select(clock.DateOf).ToArray();
        var unit = simulator.Model.History.Unit * (_hasLoadShape ? grossPeak : 1);
        _sizesByOutcome =
        [
            .. addition.Outcomes.Select(outcome =>
                Array.ConvertAll(dates, date => (float)(addition.SizeOn(date, outcome) / unit))
            ),
        ];
        _expectedSizes = Array.ConvertAll(dates, date => (float)(addition.ExpectedSizeOn(date) / unit));
        if (!_hasLoadShape && !_followsWeather)
        {
            _shapes = Array.ConvertAll(dates, date => simulator.Shapes.On(addition, date));
        }
    }

    /// <summary>Adds as much as was built on a path.</summary>
    public void AddDrawn(int path, ReadOnlySpan<Profile> gross, Span<Profile> load) =>
        Add(_sizesByOutcome[_outcomes[path]], path, gross, load);

    /// <summary>Adds the size weighted by its probability.</summary>
    public void AddExpected(int path, ReadOnlySpan<Profile> gross, Span<Profile> load) =>
        Add(_expectedSizes, path, gross, load);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(float[] sizes, int path, ReadOnlySpan<Profile> gross, Span<Profile> load)
    {
        var shapes = _hasLoadShape ? gross : _shapes;
        for (var day = 0; day < load.Length; day++)
        {
            var shape = _followsWeather
                ? _simulator.Shapes.SolarIn(_simulator.Paths.WeatherDay(path, _clock.FirstDayOfYear + day))
                : shapes[day];
            load[day] += sizes[day] * shape;
        }
    }
}
