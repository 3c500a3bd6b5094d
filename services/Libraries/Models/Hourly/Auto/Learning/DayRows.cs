namespace Forecasting.Models.Hourly.Auto.Learning;

/// <summary>Training rows: 24 for each day, with a weight of zero where an hour is not to be learnt.</summary>
internal sealed class DayRows(int days, int width)
{
    private readonly float[] _features = new float[days * Profile.Hours * width];

    public int Days => days;

    /// <summary>The days that have any weight.</summary>
    public int UsefulDays => Weights.Count(weight => weight.Mean > 0);

    public int Width => width;

    public Profile[] Targets { get; } = new Profile[days];

    public Profile[] Weights { get; } = new Profile[days];

    public ReadOnlySpan<float> Row(int row) => _features.AsSpan(row * width, width);

    public ReadOnlySpan<float> Row(int day, int hour) => Row((day * Profile.Hours) + hour);

    public void Set(int day, Span<Profile> features)
    {
        var from = Profile.Flat(features);
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            var row = _features.AsSpan(((day * Profile.Hours) + hour) * width, width);
            for (var k = 0; k < row.Length; k++)
            {
                row[k] = from[(k * Profile.Hours) + hour];
            }
        }
    }

    public void Get(int day, Span<Profile> features)
    {
        var to = Profile.Flat(features);
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            var row = Row(day, hour);
            for (var k = 0; k < row.Length; k++)
            {
                to[(k * Profile.Hours) + hour] = row[k];
            }
        }
    }
}
