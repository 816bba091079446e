// The C++ wrapper: fit a control with feedback and a limit to rough paths, check it on a holdout,
// and run it tick by tick in a closed loop.
#include <array>
#include <iostream>

#include <siglq/siglq.hpp>

static void run()
{
    siglq::Context context;
    const auto problem = siglq::Problem::parse(context, R"(
        horizon 1
        noise signal
        state error
        control u
        d(error) = u * dt + d(signal)
        cost tracking = 0.5 * error^2 * dt
        cost effort = 0.05 * u^2 * dt
        limit -2 <= u <= 2)");

    siglq::Solver solver(context);
    solver.set_control_level(context, 3);
    solver.set_feedback(context, true);
    solver.set_holdout(context, 0.2);
    const auto paths = siglq::Driver::fractional(context, 1, 1.0, 0.25, 100, 5000, 1);
    const siglq::Result result = solver.run(context, problem, paths);
    const siglq::Result holdout = result.holdout().value();
    std::cout << "holdout cost " << holdout.figure(context, SIGLQ_FIGURE_COST) << ", baseline "
              << holdout.figure(context, SIGLQ_FIGURE_BASELINE_COST) << '\n';

    // The state follows dX = u dt + dW. The third tick repeats a time, and the last comes late.
    siglq::Live live(context, result.control(context));
    const std::array<std::pair<double, double>, 5> ticks = {
        {{0, 0}, {0.01, 0.3}, {0.01, 0.2}, {0.02, 1.5}, {0.05, -0.1}}};
    std::array<double, 1> u{};
    double steered = 0; // the integral of u
    double last_time = 0;
    for (const auto &[time, signal] : ticks) {
        steered += u[0] * (time - last_time);
        last_time = time;
        try {
            const unsigned flags = live.push_state(context, time, {signal}, {steered + signal}, u);
            std::cout << "u(" << time << ") = " << u[0]
                      << ((flags & SIGLQ_TICK_SATURATED) != 0 ? ", at its limit" : "")
                      << ((flags & SIGLQ_TICK_MISSED) != 0 ? ", after a missed tick" : "") << '\n';
        } catch (const siglq::Error &error) {
            std::cout << "tick refused: " << error.what() << '\n';
        }
    }
}

int main()
{
    try {
        run();
        return 0;
    } catch (const std::exception &error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
