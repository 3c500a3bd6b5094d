namespace Forecasting.Models.Hourly.Auto;

internal sealed partial class DayFeatures
{
    private const int WeatherDays = 15;
    private const float ChangeWeight = 3;
    private const float BendWeight = 1;

    /// <summary>Temperature smoothed over about three hours, and over about twelve, so many days earlier. Buildings answer with a delay.</summary>
    private readonly Profile[] _quick = new Profile[WeatherDays];
    private readonly Profile[] _slow = new Profile[WeatherDays];

    private void AddWeather()
    {
        if (HasTemperature)
        {
            AddTemperature();
            AddResponse();
        }

        for (var k = HasTemperature ? 1 : 0; k < Layout.Inputs.Count; k++)
        {
            var input = _table.Input(k);
            var (today, yesterday) = (input[_row], input[_row - 1]);
            Add(today);
            Add((today.Shift(1, yesterday) + today.Shift(2, yesterday) + today.Shift(3, yesterday)) * (1f / 3));
            Add(today.Shift(-2, 0).Smooth());
            Add(yesterday);
            Add(today.Mean);
            Add(yesterday.Mean);
            Add(yesterday[23]);
            Add(Like(input[(_row - 14).._row]));
        }
    }

    /// <summary>The mean over the days that make up the reference, of days given oldest first.</summary>
    private Profile Like(ReadOnlySpan<Profile> days)
    {
        Profile sum = 0;
        for (var lag = 1; lag <= days.Length; lag++)
        {
            sum += _likeness[lag] * days[^lag];
        }

        return sum;
    }

    private void SmoothTemperature()
    {
        var days = _table.Input(0);
        var hours = Profile.Flat(days);
        Span<float> quickHours = Profile.Flat(_quick),
            slowHours = Profile.Flat(_slow);
        var (quick, slow) = (days[_row - WeatherDays][23], days[_row - WeatherDays].Mean);
        for (var lag = WeatherDays - 1; lag >= 0; lag--)
        {
            for (
                int hour = 0, from = (_row - lag) * Profile.Hours, to = lag * Profile.Hours;
                hour < Profile.Hours;
                hour++
            )
            {
                quickHours[to + hour] = quick = (0.75f * quick) + (0.25f * hours[from + hour]);
                slowHours[to + hour] = slow = (0.94f * slow) + (0.06f * hours[from + hour]);
            }
        }
    }

    private void AddTemperature()
    {
        var days = _table.Input(0);
        var (today, yesterday) = (days[_row], days[_row - 1]);
        Profile week = 0;
        for (var lag = 1; lag <= 7; lag++)
        {
            week += days[_row - lag] * (1f / 7);
        }

        Add(today);
        Add(_quick[0]);
        Add(_slow[0]);
        Add(today.Highest);
        Add(today.Lowest);
        Add(today.Mean);
        Add(_quick[1]);
        Add(_slow[1]);
        Add(_quick[7]);
        Add(_quick[_lastLike]);
        Add(_quick[1][23]);
        Add(yesterday.Mean);
        Add(yesterday.Highest);
        Add(days[_row - 2].Mean);
        Add(week.Mean);

        // How fast the air warms and cools is the only trace of cloud, and so of rooftop solar and lighting.
        Add(ChangeWeight * (today - today.Shift(1, yesterday)));
        Add(ChangeWeight * (today - today.Shift(3, yesterday)));
        Add(ChangeWeight * (today.Shift(-1, 0) - today));
        Add(ChangeWeight * (today.Shift(-3, 0) - today));
        Add(ChangeWeight * (today.Highest - today.Lowest - week.Highest + week.Lowest));
        Add(ChangeWeight * (yesterday.Highest - yesterday.Lowest - week.Highest + week.Lowest));
        Add(ChangeWeight * (yesterday - yesterday.Shift(2, days[_row - 2])));
        Add(ChangeWeight * (yesterday[23] - yesterday[20]));
        var anomaly = today - week;
        foreach (var hour in (ReadOnlySpan<int>)[5, 9, 13, 17, 22])
        {
            Add(ChangeWeight * (anomaly[hour] - anomaly.Mean));
        }

        Add(ChangeWeight * (anomaly[14] - anomaly[7]));
        Add(ChangeWeight * (yesterday[14] - yesterday[7] - week[14] + week[7]));
        Add(ChangeWeight * (anomaly - anomaly.Shift(6, yesterday - week)));
        Add(ChangeWeight * (anomaly.Shift(-6, 0) - anomaly));
        Add(ChangeWeight * (anomaly - anomaly.Shift(2, yesterday - week)));

        // The weather that the reference was made in, by its cold and hot parts.
        Profile like = 0,
            cold = 0,
            hot = 0;
        for (var lag = 1; lag < WeatherDays; lag++)
        {
            var felt = 0.5f * (_quick[lag] + _slow[lag]);
            like += _likeness[lag] * felt;
            cold += _likeness[lag] * Profile.Max(Layout.Knots[2] - felt, 0);
            hot += _likeness[lag] * Profile.Max(felt - Layout.Knots[4], 0);
        }

        Add(like);
        Add(2 * cold);
        Add(2 * hot);
    }

    private void AddWeatherBends()
    {
        if (!HasTemperature)
        {
            return;
        }

        var days = _table.Input(0);
        var (today, yesterday) = (days[_row], days[_row - 1]);
        ReadOnlySpan<Profile> temperatures =
        [
            today,
            today.Shift(2, yesterday),
            today.Shift(-2, 0),
            _quick[0],
            _slow[0],
            today.Highest,
            today.Lowest,
            today.Mean,
            today[14],
            yesterday,
            _quick[1],
            _slow[1],
            _quick[1][18],
            _quick[1][23],
            _slow[1][23],
            yesterday.Mean,
            _quick[7],
        ];
        foreach (var temperature in temperatures)
        {
            for (var k = 0; k < Layout.Knots.Count; k++)
            {
                Add(BendWeight * Bend(temperature, k));
            }
        }

        for (var k = 0; k < Layout.Knots.Count; k++)
        {
            Profile like = 0;
            for (var lag = 1; lag < WeatherDays; lag++)
            {
                like += _likeness[lag] * Bend(0.5f * (_quick[lag] + _slow[lag]), k);
            }

            Add(BendWeight * like);
            Add(ChangeWeight * (like - like.Shift(1, like)));
            Add(ChangeWeight * (Bend(_quick[0], k) - Bend(_quick[0].Shift(1, _quick[1]), k)));
        }

        foreach (var knot in (ReadOnlySpan<int>)[2, 3, 5])
        {
            var (now, before) = (Bend(_quick[0], knot), Bend(_quick[1], knot));
            Add(ProductWeight * Flag(Kind(0).IsOff) * now);
            Add(ProductWeight * Flag(Kind(1).IsOff) * before);
            Add(ProductWeight * _yearSine * now);
            Add(ProductWeight * _yearCosine * now);
            Add(ProductWeight * _yearSine * before);
            Add(ProductWeight * _yearCosine * before);
            Add(ProductWeight * (today.Highest - today.Lowest) * now);
            for (var k = 1; k < Layout.Inputs.Count; k++)
            {
                Add(ProductWeight * _table.Input(k)[_row] * now);
                Add(ProductWeight * _table.Input(k)[_row - 1] * before);
            }
        }
    }

    /// <summary>Degrees beyond a knot, counted away from the middle, so that a rare extreme has a small term and stays near the slope before it.</summary>
    private Profile Bend(in Profile temperature, int knot) =>
        Profile.Max(knot < 3 ? Layout.Knots[knot] - temperature : temperature - Layout.Knots[knot], 0);
}
