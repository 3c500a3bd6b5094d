using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>One day's features, from the load before its midnight and the weather to its end. Each is of the order of 1.</summary>
/// <remarks>The networks read the first <see cref="Shared"/>. The rest are the bends and products that a regression cannot find itself.</remarks>
internal sealed partial class DayFeatures
{
    /// <summary>The features after the shared ones that <see cref="See"/> writes, which only the step expert may use.</summary>
    public const int SameDayCount = 4;

    private const int Lags = DayTable.Past;
    private const float ShapeWeight = 0.4f;
    private const float LikeFade = 0.8f;

    [ThreadStatic]
    private static DayFeatures? s_shared;

    /// <summary>The modelled load so many days earlier.</summary>
    private readonly Profile[] _load = new Profile[Lags + 1];

    /// <summary>The share of each earlier day in <see cref="Reference"/>.</summary>
    private readonly float[] _likeness = new float[Lags + 1];

    private Profile[] _values = new Profile[512];
    private DayTable _table = null!;
    private int _row;
    private int _count;
    private int _lastLike;

    public Span<Profile> Values => _values.AsSpan(0, _count);

    public int Shared { get; private set; }

    public LoadScale Scale { get; private set; }

    /// <summary>The mean of recent days of the same kind. The experts predict the departure from it.</summary>
    public Profile Reference { get; private set; }

    /// <summary>The mean of those days' steps from hour to hour.</summary>
    public Profile ReferenceSteps { get; private set; }

    public int Row => _row;

    private SavedAutoLayout Layout => _table.Layout;

    private bool HasTemperature => Layout.Inputs.Count > 0 && Layout.Inputs[0].Name == InputNames.Temperature;

    /// <summary>This thread's features, made afresh for a row of a filled table.</summary>
    public static DayFeatures Of(DayTable table, int row)
    {
        var features = Start(table, row);
        features.Build();
        return features;
    }

    public DayKind Kind(int daysAgo) => _table.Kinds[_row - daysAgo];

    /// <summary>The modelled load of one of the last fifteen days.</summary>
    public Profile Earlier(int daysAgo) => _load[daysAgo];

    /// <summary>Gives each hour the features of the hours before it on the same day, whether those were read or forecast.</summary>
    public void See(in Profile load)
    {
        var (steps, stepsBefore) = (
            WithinDay.Steps(load, _load[1][23]) - ReferenceSteps,
            WithinDay.Steps(_load[1], _load[2][23]) - ReferenceSteps
        );
        _values[Shared] = (load - Reference).Shift(1, _load[1] - Reference);
        for (var lag = 1; lag < SameDayCount; lag++)
        {
            _values[Shared + lag] = steps.Shift(lag, stepsBefore);
        }
    }

    private static DayFeatures Start(DayTable table, int row)
    {
        var features = s_shared ??= new();
        (features._table, features._row, features._count, features.Shared) = (table, row, 0, 0);
        features.Prepare();
        if (features.HasTemperature)
        {
            features.SmoothTemperature();
        }

        return features;
    }

    private static float Flag(bool condition) => condition ? 1 : 0;

    private void Build()
    {
        Add(1);
        AddLoad();
        AddCalendar();
        AddWeather();
        while (_count % MatrixKernel.TileRows != 0)
        {
            Add(0);
        }

        Shared = _count;
        for (var k = 0; k < SameDayCount; k++)
        {
            Add(0);
        }

        AddCalendarProducts();
        AddWeatherBends();
    }

    private void Prepare()
    {
        var load = _table.Load;
        Profile size = 0;
        for (var lag = 1; lag <= Lags; lag++)
        {
            size += load[_row - lag].Abs();
        }

        Scale = new(Math.Max(size.Mean / Lags, 0.02f), Layout.Unit);
        var (total, weight) = (0f, 1f);
        _lastLike = 0;
        for (var lag = 1; lag <= Lags; lag++)
        {
            _load[lag] = lag <= 15 || lag % 7 == 0 ? Scale.Forward(load[_row - lag]) : default;
            var isLike = lag <= 14 && Kind(lag).IsOff == Kind(0).IsOff;
            _lastLike = _lastLike == 0 && isLike ? lag : _lastLike;
            total += _likeness[lag] = isLike ? weight *= LikeFade : 0;
        }

        if (_lastLike == 0)
        {
            (_lastLike, _likeness[1], total) = (1, 1, 1);
        }

        var (reference, eve) = ((Profile)0, 0f);
        for (var lag = 1; lag <= 14; lag++)
        {
            reference += (_likeness[lag] /= total) * _load[lag];
            eve += _likeness[lag] * _load[lag + 1][23];
        }

        (Reference, ReferenceSteps) = (reference, WithinDay.Steps(reference, eve));
    }

    private void AddLoad()
    {
        Profile week = 0,
            weekBefore = 0;
        for (var lag = 1; lag <= 7; lag++)
        {
            (week, weekBefore) = (week + (_load[lag] * (1f / 7)), weekBefore + (_load[lag + 7] * (1f / 7)));
        }

        var yesterday = _load[1] - week;
        Add(ShapeWeight * Reference);
        Add(0.5f * ShapeWeight * ReferenceSteps);
        foreach (var lag in (ReadOnlySpan<int>)[1, 7, _lastLike])
        {
            Add(0.5f * (WithinDay.Steps(_load[lag], _load[lag + 1][23]) - ReferenceSteps));
        }

        foreach (var lag in (ReadOnlySpan<int>)[1, 7, _lastLike, 2, 3, 14])
        {
            Add(_load[lag] - Reference);
        }

        Add(week - Reference);
        Add(weekBefore - week);
        Add(((_load[7] + _load[14] + _load[21] + _load[28]) * 0.25f) - Reference);
        Add(yesterday.Shift(1, _load[2] - week));
        Add(yesterday.Shift(-1, 0));
        foreach (var hour in (ReadOnlySpan<int>)[3, 7, 12, 16, 18, 20, 21, 22, 23])
        {
            Add(yesterday[hour]);
        }

        // The last hours' step and level are what the first hours of the day follow.
        Add(3 * (yesterday[23] - yesterday[22]));
        Add(_load[1][23] - Reference[23]);
        Add(_load[1][23] - _load[2][23]);
        Add(_load[1][23] - _load[8][23]);
        Add(_load[1][23] - _load[_lastLike + 1][23]);
        Add(yesterday.Mean);
        Add(_load[1].Highest - week.Highest);
        Add(_load[2].Mean - week.Mean);
        Add(_load[1].Mean - _load[8].Mean);
        Add(week.Mean);
    }

    private void Add(in Profile feature)
    {
        if (_count == _values.Length)
        {
            Array.Resize(ref _values, 2 * _count);
        }

        _values[_count++] = feature;
    }
}
