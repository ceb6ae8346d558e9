namespace SimGrid.Scripts.Tests;

public class HostTests
{
    // Imports inside functions count too.
    private const string SortImports = """
        import ast, graphlib, pathlib, sys
        files = {file.stem: file for file in pathlib.Path(sys.argv[1]).glob("*.py")}
        def imported(file):
            for node in ast.walk(ast.parse(file.read_bytes())):
                if isinstance(node, (ast.Import, ast.ImportFrom)):
                    module = getattr(node, "module", None) or ""
                    names = [f"{module}.{alias.name}".strip(".") for alias in node.names]
                    is_relative = getattr(node, "level", 0) > 0
                    for parts in (name.split(".") for name in names):
                        if is_relative or parts[0] == "simgrid_host":
                            yield next((part for part in parts if part in files), "__init__")
        print(*graphlib.TopologicalSorter({name: set(imported(file)) for name, file in files.items()}).static_order())
        """;

    [Fact]
    public async Task The_modules_of_the_python_host_import_each_other_in_no_circle()
    {
        var host = Path.Combine(Repository.Root, "src/SimGrid.Scripts/Hosts/Python/simgrid_host");
        using var sorting = new Child([], [Tools.Require("python3"), "-c", SortImports, host]);
        var order = (await sorting.End()).Expect(0).Out.Trim().Split(' ');
        Assert.Equal(("__init__", "requests"), (order[0], order[^1]));
    }
}
