using System.Runtime.InteropServices;
using Forecasting.Series;
using Google.Protobuf;

namespace Forecasting.Models;

/// <summary>
/// A fitted <c>auto</c>. The experts forecast a day from its midnight, recent errors correct them, the day's own readings
/// correct the rest of it, and each day so completed is the past of the next.
/// </summary>
internal sealed class AutoModel(SavedAutoLayout layout, Experts experts, Profile[] withinDay, double[] initialState) : IHourlyModel
{
    private const int Today = DayTable.Past;

    /// <summary>How far from the level, in multiples of it, a forecast may stray beyond the recent extremes.</summary>
    private const float Leeway = 1.5f;

    public int HistoryHours => ((DayTable.Past + 1) * 24) + 2;

    public IReadOnlyList<string> Inputs { get; } = [.. layout.Inputs.Select(input => input.Name)];

    public ReadOnlySpan<double> InitialState => initialState;

    public bool ReadsWholeDays => true;

    public static AutoModel Load(ReadOnlySpan<byte> bytes)
    {
        var saved = SavedAuto.Parser.ParseFrom(bytes);
        var experts = new Experts(Unpack<Profile>(saved.Ridge), [.. saved.Networks.Select(Read)], saved.NetworkShare, saved.Spread is null ? null : Read(saved.Spread));
        return new(saved.Layout, experts, Unpack<Profile>(saved.WithinDay), Unpack<double>(saved.State));

        static Network Read(SavedAutoNetwork network) => new(network.Inputs, network.Wide, network.Narrow, Unpack<float>(network.Weights));
    }

    public byte[] Save()
    {
        return new SavedAuto
        {
            Layout = layout,
            Ridge = Pack(experts.Ridge),
            Networks = { experts.Networks.Select(Write) },
            NetworkShare = experts.NetworkShare,
            Spread = experts.Spread is null ? null : Write(experts.Spread),
            WithinDay = Pack(withinDay),
            State = Pack(initialState),
        }.ToByteArray();

        static SavedAutoNetwork Write(Network network) => new() { Inputs = network.Inputs, Wide = network.Wide, Narrow = network.Narrow, Weights = Pack(network.Weights) };
    }

    public void Observe(Span<double> state, HourlyWindow window)
    {
        var last = window.Origin - 1;
        var completed = window.Day(last) - (window.Hour(last) == 23 ? 0 : 1);
        if (completed > AutoState.LastDay(state))
        {
            Learn(state, window, completed, stackalloc Profile[WithinDay.Terms], adapts: true);
        }
    }

    public void Forecast(ReadOnlySpan<double> state, HourlyWindow window) => Forecast(state, window, corrects: true);

    public Explanation[] Explain(ReadOnlySpan<double> state, HourlyWindow window)
    {
        var copy = state.ToArray();
        return AutoExplanation.Of(window, Inputs, corrects => Forecast(copy, window, corrects));
    }

    /// <summary>Folds a completed day into the state.</summary>
    /// <returns>The example that it makes for <see cref="WithinDay"/>, whose terms it writes.</returns>
    internal (Profile Target, Profile Weights) Learn(Span<double> state, HourlyWindow window, int day, Span<Profile> hourTerms, bool adapts)
    {
        var table = DayTable.Read(layout, window, day, 1);
        Span<Profile> forecasts = stackalloc Profile[Today];
        AutoState.Recall(state, table, forecasts);
        if (!table.FillLoad(forecasts))
        {
            AutoState.Remember(state, day, float.NaN);
            return default;
        }

        Span<Profile> dayTerms = stackalloc Profile[DailyCorrection.Terms];
        var (scale, opinion, correction, _) = Consider(state, table, Today, forecasts, dayTerms, hourTerms);
        var (actual, weights) = table.Lesson(scale, opinion.Blend + correction);
        if (adapts)
        {
            DailyCorrection.Learn(AutoState.Correction(state), dayTerms, (actual - opinion.Blend).Clamp(-RecentErrors.Largest, RecentErrors.Largest), weights);
        }

        AutoState.Remember(state, day, scale.Back(opinion.Blend));
        return (WithinDay.Complete(actual - opinion.Blend - correction, hourTerms), weights * weights.Shift(1, 0));
    }

    private static ByteString Pack<T>(T[] values)
        where T : struct => ByteString.CopyFrom(MemoryMarshal.AsBytes(values.AsSpan()));

    private static T[] Unpack<T>(ByteString bytes)
        where T : struct => MemoryMarshal.Cast<byte, T>(bytes.Span).ToArray();

    private void Forecast(ReadOnlySpan<double> state, HourlyWindow window, bool corrects)
    {
        var day = window.Day(window.Origin);
        var days = window.Day(window.Count - 1) - day + 1;
        var table = DayTable.Read(layout, window, day, days);
        Span<Profile> forecasts = stackalloc Profile[Today + 1];
        AutoState.Recall(state, table, forecasts);
        if (!table.FillLoad(forecasts))
        {
            return;
        }

        var (least, most) = Bounds(table.Load[..Today]);
        Span<Profile> dayTerms = stackalloc Profile[DailyCorrection.Terms];
        Span<Profile> hourTerms = stackalloc Profile[WithinDay.Terms];
        for (int row = Today, t = window.Origin; row < Today + days; row++)
        {
            var (scale, opinion, correction, size) = Consider(state, table, row, forecasts, dayTerms, hourTerms);
            var forecast = scale.Back(opinion.Blend + (corrects ? correction : 0)).Clamp(least, most);
            if (row == Today)
            {
                forecasts[Today] = scale.Back(opinion.Blend);
                forecast = corrects ? Finish(table.Measured[Today], forecast, scale, hourTerms) : forecast;
            }

            table.Load[row] = forecast;
            var spread = opinion.Spread * size;
            for (; t < window.Count && window.Day(t) <= table.FirstDay + row; t++)
            {
                (window.Load[t], window.Spread[t]) = (forecast[window.Hour(t)] * layout.Size, spread[window.Hour(t)]);
            }
        }
    }

    /// <summary>The range that keeps a long recursion finite. Load that has not been negative lately is not forecast to be.</summary>
    private static (float Least, float Most) Bounds(ReadOnlySpan<Profile> past)
    {
        Profile highest = float.MinValue, deepest = float.MinValue;
        foreach (var day in past)
        {
            (highest, deepest) = (Profile.Max(highest, day), Profile.Max(deepest, 0 - day));
        }

        var (least, most) = (-deepest.Highest, highest.Highest);
        var room = Leeway * (most - least);
        return (least == 0 ? 0 : least - room, most + room);
    }

    /// <summary>A day's readings so far, followed by the forecast as they correct it.</summary>
    private Profile Finish(Profile measured, in Profile forecast, LoadScale scale, Span<Profile> terms)
    {
        var (modelled, known) = (scale.Forward(forecast), false);
        var errors = scale.Forward(measured) - modelled;
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            known |= !float.IsNaN(measured[hour]);
            Profile.Flat(ref errors)[hour] = float.IsNaN(measured[hour]) ? float.NaN : errors[hour];
        }

        return known ? scale.Back(modelled + WithinDay.Continue(withinDay, terms, errors)) : forecast;
    }

    private (LoadScale Scale, Opinion Opinion, Profile Correction, float Size) Consider(
        ReadOnlySpan<double> state, DayTable table, int row, ReadOnlySpan<Profile> forecasts, Span<Profile> dayTerms, Span<Profile> hourTerms)
    {
        var features = DayFeatures.Of(table, row);
        var (scale, opinion) = (features.Scale, experts.Ask(features));
        var errors = RecentErrors.Before(table, row, forecasts, scale);
        DailyCorrection.Describe(opinion, features.Reference, errors, dayTerms);
        var correction = DailyCorrection.Predict(AutoState.Correction(state), dayTerms);
        WithinDay.Describe(opinion.Blend + correction, opinion, features.Reference, scale.Forward(table.Load[row - 1]), errors, hourTerms);
        return (scale, opinion, correction, 1);
    }
}
