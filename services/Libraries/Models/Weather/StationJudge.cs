using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Weather;

/// <summary>
/// Scores a temperature by a small regression of the load on it, at every few clock hours. The regression also sees the
/// day before, as a forecast does, so a change in the load's level does not pass for weather.
/// </summary>
internal sealed class StationJudge
{
    private const int HoursApart = 3;
    private const int Columns = MatrixKernel.TileColumns;
    private const float RidgePenalty = 0.05f;

    private const double FastHalfLifeHours = 1.5;
    private const double SlowHalfLifeHours = 12;

    /// <summary>Temperatures are counted from a mild one, in tens of degrees, which keeps their cubes small.</summary>
    private const double MildCelsius = 15;
    private const double Degrees = 10;

    /// <summary>For each row, the fast and the slow temperature of its step and of that a day before.</summary>
    private const int FeltPerRow = 4;

    private readonly HourlySeries _series;

    /// <summary>The rows, a clock hour after another.</summary>
    private readonly List<Row[]> _hours;

    public StationJudge(HourlySeries series)
    {
        _series = series;
        var calendar = new WorkCalendar(series.Info.Calendar);
        var size = series.Load.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Average();
        var rows = new List<Row>();
        for (var step = series.Step.PerDay; step < series.Count; step++)
        {
            var time = series.TimeAt(step).InZone(series.Info.Zone);
            var load = Compressed(series.Load[step] / size);
            var dayBefore = Compressed(series.Load[step - series.Step.PerDay] / size);
            if (time.Hour % HoursApart == 0 && float.IsFinite(load + dayBefore) && !series.Info.IsAbnormal(time.Date))
            {
                var (sine, cosine) = MathF.SinCos(MathF.Tau * time.DayOfYear / 365);
                var isOff = calendar.IsWorkingDay(time.Date) ? 0 : 1;
                var wasOff = calendar.IsWorkingDay(time.Date.PlusDays(-1)) ? 0 : 1;
                rows.Add(new(step, time.Hour, [1, isOff, wasOff, sine, cosine, dayBefore], load - dayBefore));
            }
        }

        _hours = [.. rows.GroupBy(row => row.Hour).Select(hour => hour.ToArray())];
        Days = rows.Count * HoursApart / series.Step.PerDay;
    }

    public int Days { get; }

    /// <summary>What the regression needs of a temperature. That of a blend is the blend of its stations'.</summary>
    public float[] Feel(double[] celsius)
    {
        var fast = Smoothed(celsius, FastHalfLifeHours);
        var slow = Smoothed(celsius, SlowHalfLifeHours);
        var day = _series.Step.PerDay;
        return
        [
            .. _hours
                .SelectMany(hour => hour)
                .SelectMany(row =>
                    new[] { fast[row.Step], slow[row.Step], fast[row.Step - day], slow[row.Step - day] }
                ),
        ];
    }

    /// <summary>The sum over the clock hours of the logarithm of the squared error.</summary>
    public double Error(float[] felt)
    {
        var error = 0.0;
        var first = 0;
        foreach (var rows in _hours)
        {
            error += Math.Log(SquaredError(rows, felt.AsSpan(first * FeltPerRow, rows.Length * FeltPerRow)));
            first += rows.Length;
        }

        return error;
    }

    /// <summary>Like a logarithm near the mean load, but safe at zero and below.</summary>
    private static float Compressed(double share) => (float)(Math.Asinh(3 * share) - Math.Asinh(3));

    private static double SquaredError(Row[] rows, ReadOnlySpan<float> felt)
    {
        const int Target = Columns - 1;
        using var rented = System.Buffers.MemoryPool<float>.Shared.Rent(rows.Length * Columns);
        var design = rented.Memory.Span[..(rows.Length * Columns)];
        design.Clear();
        for (var index = 0; index < rows.Length; index++)
        {
            WriteRow(rows[index], felt.Slice(index * FeltPerRow, FeltPerRow), design.Slice(index * Columns, Columns));
        }

        Span<float> products = stackalloc float[Columns * Columns];
        MatrixKernel.Multiply(design, 1, Columns, design, products, Columns, rows.Length, Columns);
        Span<double> gram = stackalloc double[Target * Target];
        Span<double> coefficients = stackalloc double[Target];
        for (var i = 0; i < Target; i++)
        {
            coefficients[i] = products[(Target * Columns) + i];
            for (var j = 0; j <= i; j++)
            {
                gram[(i * Target) + j] = products[(i * Columns) + j] + (i == j ? RidgePenalty : 0);
            }
        }

        Cholesky.Solve(gram, coefficients);
        double squares = products[^1];
        for (var i = 0; i < Target; i++)
        {
            squares -= coefficients[i] * products[(Target * Columns) + i];
        }

        return Math.Max(squares, double.Epsilon);
    }

    /// <summary>The calendar, each temperature's first four powers, and last the target.</summary>
    private static void WriteRow(Row row, ReadOnlySpan<float> felt, Span<float> cells)
    {
        row.Known.CopyTo(cells);
        var column = row.Known.Length;
        foreach (var temperature in felt)
        {
            var square = temperature * temperature;
            cells[column++] = temperature;
            cells[column++] = square;
            cells[column++] = square * temperature / 2;
            cells[column++] = square * square / 4;
        }

        cells[^1] = row.Change;
    }

    private float[] Smoothed(double[] celsius, double halfLifeHours)
    {
        var rate = 1 - Math.Pow(0.5, HoursPerDay / (halfLifeHours * _series.Step.PerDay));
        var smoothed = new float[celsius.Length];
        var level = celsius.FirstOrDefault(double.IsFinite, MildCelsius);
        for (var step = 0; step < celsius.Length; step++)
        {
            level = double.IsFinite(celsius[step]) ? double.Lerp(level, celsius[step], rate) : level;
            smoothed[step] = (float)((level - MildCelsius) / Degrees);
        }

        return smoothed;
    }

    /// <summary>A step, with its regressors other than weather, and its load's change from the day before.</summary>
    private sealed record Row(int Step, int Hour, float[] Known, float Change);
}
