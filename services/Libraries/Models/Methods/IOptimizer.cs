namespace Forecasting.Models;

/// <summary>The searches that a fit can ask for.</summary>
public interface IOptimizer;
