using System.Runtime.InteropServices;

namespace SimGrid.Packages.Tests.Installing;

/// <summary>A repository of the checkout's files as they are now, and the packages built in it. Each is built once.</summary>
public sealed class Clone : IAsyncDisposable
{
    private readonly string _root = Directory.CreateTempSubdirectory("simgrid-test-").FullName;
    private readonly Lazy<Task<string>> _folder;
    private readonly Lazy<Task<string>> _linux;
    private readonly Lazy<Task<Wine>> _wine;

    public Clone()
    {
        _folder = new(Copy);
        _linux = new(() => Package("linux-x64"));
        _wine = new(StartWine);
    }

    public Task<string> Folder => _folder.Value;

    /// <summary>Wine, with the archive for Windows unpacked.</summary>
    public Task<Wine> Wine => _wine.Value;

    /// <summary>The one file of this pattern among the packages for Linux.</summary>
    public async Task<string> ForLinux(string pattern) => Assert.Single(Directory.GetFiles(await _linux.Value, pattern));

    public async ValueTask DisposeAsync()
    {
        if (_wine.IsValueCreated && Wine.IsCompletedSuccessfully)
        {
            await (await Wine).Stop();
        }

        Directory.Delete(_root, recursive: true);
    }

    // Building in the checkout itself would disturb the other test projects.
    private async Task<string> Copy()
    {
        var isSuitable = OperatingSystem.IsLinux() && RuntimeInformation.ProcessArchitecture == Architecture.X64;
        Assert.SkipUnless(isSuitable, "Needs Linux on x64.");
        var git = Tools.Require("git");
        var folder = Path.Combine(_root, "clone");
        var listed = await Child.Succeed(git, "-C", Repository.Root, "ls-files", "-z", "-co", "--exclude-standard", ":!tests");
        foreach (var name in listed.Split('\0').Where(name => File.Exists(Path.Combine(Repository.Root, name))))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, name))!);
            File.Copy(Path.Combine(Repository.Root, name), Path.Combine(folder, name));
        }

        await Child.Succeed(git, "-C", folder, "init");
        await Child.Succeed(git, "-C", folder, "add", ".");
        await Child.Succeed(
            git, "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.org",
            "commit", "--no-gpg-sign", "-m", "Copy");
        return folder;
    }

    private async Task<string> Package(string runtime, params string[] options)
    {
        Tools.Require("R");
        await Tools.Require("Python 3.11 or later", Tools.Require("python3"), "-c", "import tomllib");
        var folder = await Folder;
        await Child.Succeed([Path.Combine(folder, "deploy/package"), "--quick", runtime, .. options]);
        return Path.Combine(folder, "artifacts", runtime);
    }

    private async Task<Wine> StartWine()
    {
        Tools.Require("wine");
        var archive = Assert.Single(Directory.GetFiles(await Package("win-x64", "--only", "archive")));
        return await Installing.Wine.Start(Path.Combine(_root, "wine"), archive);
    }
}

/// <summary>The tests that build in the clone, one at a time.</summary>
[CollectionDefinition(nameof(Clone))]
public sealed class UsersOfClone : ICollectionFixture<Clone>;
