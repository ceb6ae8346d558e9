using SimGrid.StandIn;

// .NET calls this before Main, and requires this name outside any namespace.
internal static class StartupHook
{
    public static void Initialize()
    {
        var arguments = Environment.GetCommandLineArgs()[1..];
        switch (Path.GetFileNameWithoutExtension(Environment.ProcessPath))
        {
            case "reader":
                Roles.Hold(arguments[0], Enum.Parse<FileAccess>(arguments[1]), arguments[2..]);
                break;
            case "terminal":
                Environment.Exit(Roles.OpenConsole(arguments));
                break;
            case "keyboard":
                Environment.Exit(Roles.RunAndPressControlC(arguments[0], arguments[1..]));
                break;
            case "Rscript":
                Environment.Exit(Roles.Complain());
                break;
            case "python":
                Roles.Launch();
                break;
        }
    }
}
