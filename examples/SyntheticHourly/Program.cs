using Forecasting.Examples;

Console.Write(
    args switch
    {
        ["substations"] => SyntheticSubstations.Csv(),
        ["feeders"] => SyntheticFeeders.Csv(),
        _ => SyntheticLoad.Csv(SyntheticLoad.Example()),
    }
);
