namespace Forecasting.Models.Hourly.Auto;

/// <summary>Continues a day from its last reading, a step at a time. A regression for each clock hour corrects the step that the expert expected.</summary>
/// <remarks>Steps are counted in <see cref="Gain"/>ths, which brings their errors to the size of the load's.</remarks>
internal ref struct WithinDay
{
    public const int TermCount = Fixed + 5;
    public const float Gain = 4;

    private const int Fixed = 12;

    /// <summary>The share of an error that is gone an hour later.</summary>
    private const float Return = 0.1f;
    private const float Handover = 0.3f;

    private readonly Span<Profile> _terms;
    private readonly Profile _forecast;
    private readonly Profile _steps;
    private readonly float _lastLoad;
    private Profile _errors;
    private Profile _surprises;

    /// <param name="features">The day.</param>
    /// <param name="forecast">Its forecast from midnight.</param>
    /// <param name="step">The step expert's opinion.</param>
    /// <param name="errors">That expert's recent errors.</param>
    /// <param name="terms">Room for the regression's terms.</param>
    public WithinDay(DayFeatures features, Profile forecast, Opinion step, RecentErrors errors, Span<Profile> terms)
    {
        _terms = terms;
        (_forecast, _lastLoad, _steps) = (forecast, features.Earlier(1)[23], features.ReferenceSteps + step.Blend);
        terms.Clear();
        terms[0] = step.Disagreement;
        terms[1] = Steps(forecast, _lastLoad) - _steps;
        terms[2] = errors.Yesterday;
        terms[3] = errors.LastWeek;
        terms[4] = errors.Mean;
        terms[5] = errors.Like;
        terms[6] = errors.Yesterday.Shift(1, 0);
        terms[7] = errors.Like.Shift(1, 0);
        terms[8] = errors.Yesterday.Shift(-1, 0);
        terms[9] = terms[0].Shift(1, 0);
        terms[10] = terms[1].Shift(1, 0);
        terms[11] = errors.Yesterday[23];
    }

    /// <summary>The steps that the expert expects.</summary>
    public readonly Profile Expected => _steps;

    public static Profile Steps(in Profile load, float lastLoad) => Gain * (load - load.Shift(1, lastLoad));

    /// <summary>A day's readings, and at its NaNs the forecast moved by a fading share of the error last seen.</summary>
    public static Profile Sketch(in Profile forecast, Profile measured)
    {
        var carried = 0f;
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            carried = float.IsNaN(measured[hour]) ? (1 - Return) * carried : measured[hour] - forecast[hour];
            Profile.Flat(ref measured)[hour] = forecast[hour] + carried;
        }

        return measured;
    }

    public static Profile[] Fit(DayRows examples, ParallelOptions parallel) =>
        HourlyRidge.Fit(examples, examples.Targets, new(Hourly: 20, Pooled: 200), parallel);

    /// <summary>Completes the terms from a whole day's load, and returns what the regression should predict.</summary>
    public Profile Lesson(in Profile load)
    {
        (_errors, _surprises) = (load - _forecast, Steps(load, _lastLoad) - _steps);
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            Recall(hour);
        }

        return _surprises;
    }

    /// <summary>Fills in the hours of a day's load that are NaN, by the trained coefficients plus those learnt online.</summary>
    public Profile Continue(ReadOnlySpan<Profile> coefficients, ReadOnlySpan<double> online, Profile load)
    {
        var (before, sketch, unseen) = (_lastLoad, Sketch(_forecast, load), 0);
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            var now = load[hour];
            if (float.IsNaN(now))
            {
                Recall(hour);
                var step = _steps[hour];
                for (var k = 0; k < TermCount; k++)
                {
                    step += (coefficients[k][hour] + (float)online[k]) * _terms[k][hour];
                }

                // Small errors in the steps add up, so later hours go over to the day's forecast, moved by the error last seen.
                now = before + (step / Gain);
                Profile.Flat(ref load)[hour] = float.Lerp(sketch[hour], now, 1 / (1 + (Handover * unseen++)));
            }
            else
            {
                unseen = 0;
            }

            Profile.Flat(ref _errors)[hour] = now - _forecast[hour];
            Profile.Flat(ref _surprises)[hour] = (Gain * (now - before)) - _steps[hour];
            before = now;
        }

        return load;
    }

    /// <summary>Writes the terms that come from the hours before one.</summary>
    private readonly void Recall(int hour)
    {
        var sum = 0f;
        for (var earlier = 0; earlier < hour; earlier++)
        {
            sum += _errors[earlier];
        }

        Profile.Flat(ref _terms[Fixed])[hour] = hour > 0 ? _errors[hour - 1] : 0;
        Profile.Flat(ref _terms[Fixed + 1])[hour] = sum / Math.Max(1, hour);
        for (var lag = 1; lag <= 3; lag++)
        {
            Profile.Flat(ref _terms[Fixed + 1 + lag])[hour] =
                hour >= lag ? Math.Clamp(_surprises[hour - lag], -RecentErrors.Largest, RecentErrors.Largest) : 0;
        }
    }
}
