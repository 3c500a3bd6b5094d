namespace Forecasting.Models;

/// <summary>Carries the errors of a day's first hours into the rest of it, an hour at a time, by a regression for each clock hour.</summary>
internal static class WithinDay
{
    public const int Terms = 4 + Fixed;

    private const int Fixed = 11;
    private const double Penalty = 300;

    /// <summary>The share of the last hour's error that is expected to last when history says nothing.</summary>
    private const float Persistence = 0.9f;

    /// <summary>Errors are small beside other features, and are scaled up so that the penalty suits them.</summary>
    private const float Gain = 4;

    /// <summary>Writes the terms that are known at midnight. Most are steps from the hour before, since that hour's error is known.</summary>
    public static void Describe(in Profile forecast, in Opinion opinion, in Profile reference, in Profile yesterday, in RecentErrors errors, Span<Profile> terms)
    {
        terms[0] = Step(opinion.Disagreement);
        terms[1] = Step(errors.Yesterday);
        terms[2] = Step(errors.LastWeek);
        terms[3] = Step(errors.Mean);
        terms[4] = Step(errors.Like);
        terms[5] = Step(reference - forecast);
        terms[6] = Step(yesterday - forecast);
        terms[7] = terms[5].Shift(1, 0);
        terms[8] = terms[3].Shift(1, 0);
        terms[9] = terms[1].Shift(1, 0);
        terms[10] = 0.3f * (reference - forecast);
    }

    /// <summary>Adds the terms made of a whole day's errors, and returns what the regression should predict.</summary>
    public static Profile Complete(Profile errors, Span<Profile> terms)
    {
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            Lags(Profile.Flat(ref errors), hour, terms);
        }

        return errors - (Persistence * errors.Shift(1, 0));
    }

    public static Profile[] Fit(Examples examples, ParallelOptions parallel) => HourlyRidge.Fit(examples, Penalty, parallel);

    /// <summary>Fills in the errors that are NaN.</summary>
    public static Profile Continue(ReadOnlySpan<Profile> coefficients, Span<Profile> terms, Profile errors)
    {
        var values = Profile.Flat(ref errors);
        var known = HourlyRidge.Predict(coefficients[..Fixed], terms);
        for (int hour = 0, unseen = Profile.Hours; hour < Profile.Hours; hour++, unseen++)
        {
            if (!float.IsNaN(values[hour]))
            {
                unseen = -1;
                continue;
            }

            // The terms known at midnight were fitted one hour ahead, and would add up to a drift if they were carried far.
            Lags(values, hour, terms);
            values[hour] = hour == 0 ? 0 : (Persistence * values[hour - 1]) + (known[hour] / (1 + (unseen * unseen)));
            for (var k = Fixed; k < Terms; k++)
            {
                values[hour] += coefficients[k][hour] * terms[k][hour];
            }
        }

        return errors;
    }

    private static void Lags(ReadOnlySpan<float> errors, int hour, Span<Profile> terms)
    {
        var sum = 0f;
        foreach (var error in errors[..hour])
        {
            sum += error;
        }

        var (last, second, third) = (hour > 0 ? errors[hour - 1] : 0, hour > 1 ? errors[hour - 2] : 0, hour > 2 ? errors[hour - 3] : 0);
        Profile.Flat(ref terms[Fixed])[hour] = Gain * last;
        Profile.Flat(ref terms[Fixed + 1])[hour] = 2 * Gain * (last - second);
        Profile.Flat(ref terms[Fixed + 2])[hour] = Gain * (second - third);
        Profile.Flat(ref terms[Fixed + 3])[hour] = Gain * sum / Math.Max(1, hour);
    }

    private static Profile Step(in Profile values) => Gain * (values - values.Shift(1, 0));
}
