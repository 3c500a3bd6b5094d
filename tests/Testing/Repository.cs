using Xunit;

namespace Forecasting.Testing;

/// <summary>Finds files in the checkout, and the real data that may lie beside it.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>
    /// A file of real data, from the folder that <c>DATA_DIR</c> names. Skips the running test when it is absent.
    /// </summary>
    public static string Data(string name) => Outside("DATA_DIR", "../shared/data", name);

    /// <summary>A script that runs other tools, from the folder that <c>PEERS_DIR</c> names. Skips likewise.</summary>
    public static string PeerScript(string name) => Outside("PEERS_DIR", "../shared/peers", name);

    private static string Outside(string setting, string defaultFolder, string name)
    {
        var folder = Environment.GetEnvironmentVariable(setting) is { Length: > 0 } given ? given : defaultFolder;
        var path = Path.GetFullPath(Path.Combine(folder, name), Root);
        Assert.SkipUnless(System.IO.File.Exists(path), $"Needs {name} in the folder that {setting} names ({folder}).");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "Forecasting.Grpc.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
