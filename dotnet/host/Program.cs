using System.Runtime;
using Reprobot.Host;
using Reprobot.Host.Checkout;
using Reprobot.Host.Compiler;
using Reprobot.Host.Feed;

switch (args)
{
    case ["compiler", var profileFolder]:
        // Compiles, on a second core, the methods that an earlier start turned out to need.
        ProfileOptimization.SetProfileRoot(profileFolder);
        ProfileOptimization.StartProfile("compiler.profile");
        await Server.Serve(CompilerService.Handle);
        return 0;
    case ["feed", var seconds, .. var privateSources]:
        var patience = TimeSpan.FromSeconds(int.Parse(seconds));
        await Server.Serve(new FeedService(patience, privateSources).Handle, FeedFailures.CauseOf);
        return 0;
    case ["projects", var root]:
        ProjectEvaluator.Run(root);
        return 0;
    default:
        Console.Error.WriteLine("Usage: Reprobot.Host compiler PROFILE_FOLDER | feed SECONDS | projects ROOT");
        return 2;
}
