using Forecasting.Series.Forecasts;
using Google.Protobuf;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>
/// A fitted <c>auto</c>. The experts forecast a day from its midnight, recent errors correct them, the day's own readings
/// correct the rest of it, and each day so completed is the past of the next.
/// </summary>
internal sealed class AutoModel(SavedAutoLayout layout, Experts experts, Profile[] withinDay, double[] initialState)
    : IHourlyModel
{
    private const int Today = DayTable.Past;

    /// <summary>How far a forecast may stray beyond the last four weeks' extremes, in multiples of their range.</summary>
    private const float Leeway = 1.5f;

    public int HistoryHours => ((DayTable.Past + 1) * 24) + 2;

    public IReadOnlyList<string> Inputs { get; } = [.. layout.Inputs.Select(input => input.Name)];

    public ReadOnlySpan<double> InitialState => initialState;

    public bool ReadsWholeDays => true;

    public static AutoModel Load(ReadOnlySpan<byte> bytes)
    {
        var saved = SavedAuto.Parser.ParseFrom(bytes);
        var experts = new Experts(Expert.Load(saved.Load), Expert.Load(saved.Step), Expert.Load(saved.Spread));
        return new(saved.Layout, experts, Expert.Unpack<Profile>(saved.WithinDay), Expert.Unpack<double>(saved.State));
    }

    public byte[] Save() =>
        new SavedAuto
        {
            Layout = layout,
            Load = experts.Load.Save(),
            Step = experts.Step.Save(),
            Spread = experts.Spread.Save(),
            WithinDay = Expert.Pack(withinDay),
            State = Expert.Pack(initialState),
        }.ToByteArray();

    public void Observe(Span<double> state, HourlyWindow window)
    {
        var last = window.Origin - 1;
        var completed = window.Day(last) - (window.Hour(last) == 23 ? 0 : 1);
        if (completed > AutoState.LastDay(state))
        {
            Learn(state, window, completed, stackalloc Profile[WithinDay.TermCount]);
        }
    }

    public void Forecast(ReadOnlySpan<double> state, HourlyWindow window) => Forecast(state, window, corrects: true);

    public Explanation[] Explain(ReadOnlySpan<double> state, HourlyWindow window)
    {
        var copy = state.ToArray();
        return AutoExplanation.Of(window, Inputs, corrects => Forecast(copy, window, corrects));
    }

    /// <summary>Folds a completed day into the state. A model still in training, with no regression within the day yet, only remembers it.</summary>
    /// <returns>The example that it makes for <see cref="WithinDay"/>, whose terms it writes.</returns>
    internal (Profile Target, Profile Weights) Learn(
        Span<double> state,
        HourlyWindow window,
        int day,
        Span<Profile> hourTerms
    )
    {
        var table = DayTable.Read(layout, window, day, 1);
        Span<Profile> loads = stackalloc Profile[Today],
            steps = stackalloc Profile[Today],
            dayTerms = stackalloc Profile[RecentErrors.TermCount];
        AutoState.Recall(state, table, loads, steps);
        if (!table.FillLoad(loads))
        {
            AutoState.Remember(state, day, float.NaN, float.NaN);
            return default;
        }

        var features = DayFeatures.Of(table, Today);
        var (blend, correction) = Consider(state, features, loads, dayTerms);
        var (actual, weights) = table.Lesson(features.Scale, blend + correction);
        var within = Within(features, blend + correction, actual, steps, hourTerms);
        var (surprises, stepWeights) = (within.Lesson(actual), weights * weights.Shift(1, 1));
        if (withinDay.Length > 0)
        {
            OnlineRegression.Learn(state[AutoState.DaySums], dayTerms, actual - blend, weights);
            OnlineRegression.Learn(
                state[AutoState.HourSums],
                hourTerms,
                surprises - HourlyRidge.Predict(withinDay, hourTerms),
                stepWeights
            );
        }

        AutoState.Remember(state, day, features.Scale.Back(blend), within.Expected);
        return (surprises, stepWeights);
    }

    /// <summary>The range that keeps a long recursion finite. Load that has lately stopped at zero is not forecast below it.</summary>
    private static (float Least, float Most) Bounds(ReadOnlySpan<Profile> past)
    {
        Profile highest = float.MinValue,
            deepest = float.MinValue;
        foreach (var day in past)
        {
            (highest, deepest) = (Profile.Max(highest, day), Profile.Max(deepest, 0 - day));
        }

        var (least, most) = (-deepest.Highest, highest.Highest);
        var room = Leeway * (most - least);
        return (least == 0 ? 0 : least - room, most + room);
    }

    private void Forecast(ReadOnlySpan<double> state, HourlyWindow window, bool corrects)
    {
        var day = window.Day(window.Origin);
        var days = window.Day(window.Count - 1) - day + 1;
        var table = DayTable.Read(layout, window, day, days);
        Span<Profile> loads = stackalloc Profile[Today + 1],
            steps = stackalloc Profile[Today + 1];
        AutoState.Recall(state, table, loads, steps);
        if (!table.FillLoad(loads))
        {
            return;
        }

        var (least, most) = Bounds(table.Load[..Today]);
        Span<Profile> dayTerms = stackalloc Profile[RecentErrors.TermCount],
            hourTerms = stackalloc Profile[WithinDay.TermCount];
        for (int row = Today, t = window.Origin; row < Today + days; row++)
        {
            var features = DayFeatures.Of(table, row);
            var (blend, correction) = Consider(state, features, loads, dayTerms);
            var modelled = corrects ? blend + correction : blend;
            var forecast = features.Scale.Back(modelled).Clamp(least, most);
            if (row == Today)
            {
                loads[Today] = features.Scale.Back(blend);
                var measured = features.Scale.Forward(table.Measured[Today]) + (0 * table.Measured[Today]);
                forecast = corrects
                    ? features.Scale.Back(
                        Within(features, modelled, WithinDay.Sketch(modelled, measured), steps, hourTerms)
                            .Continue(withinDay, state[AutoState.HourSums][^WithinDay.TermCount..], measured)
                    )
                    : forecast;
                forecast = least == 0 ? Profile.Max(forecast, 0) : forecast;
            }

            table.Load[row] = forecast;
            var spread = experts.Spread.Ask(features.Values).Blend.Clamp(-3, 3).Exp();
            for (; t < window.Count && window.Day(t) <= table.FirstDay + row; t++)
            {
                (window.Load[t], window.Spread[t]) = (forecast[window.Hour(t)] * layout.Size, spread[window.Hour(t)]);
            }
        }
    }

    /// <summary>The experts' forecast of a day, and its correction for their recent errors.</summary>
    private (Profile Blend, Profile Correction) Consider(
        ReadOnlySpan<double> state,
        DayFeatures features,
        ReadOnlySpan<Profile> loads,
        Span<Profile> terms
    )
    {
        Span<Profile> errors = stackalloc Profile[AutoState.Days];
        for (int lag = 1, row = features.Row - 1; lag <= errors.Length; lag++, row--)
        {
            errors[lag - 1] =
                row < loads.Length && !float.IsNaN(loads[row][0])
                    ? features.Earlier(lag) - features.Scale.Forward(loads[row])
                    : float.NaN;
        }

        var opinion = experts.Load.Ask(features.Values);
        RecentErrors.Of(errors, features).Describe(opinion, terms);
        return (features.Reference + opinion.Blend, OnlineRegression.Predict(state[AutoState.DaySums], terms));
    }

    private WithinDay Within(
        DayFeatures features,
        Profile forecast,
        Profile seen,
        scoped ReadOnlySpan<Profile> steps,
        Span<Profile> terms
    )
    {
        Span<Profile> errors = stackalloc Profile[AutoState.Days];
        for (var lag = 1; lag <= errors.Length; lag++)
        {
            errors[lag - 1] =
                WithinDay.Steps(features.Earlier(lag), features.Earlier(lag + 1)[23]) - steps[Today - lag];
        }

        features.See(seen);
        return new(features, forecast, experts.Step.Ask(features.Values), RecentErrors.Of(errors, features), terms);
    }
}
