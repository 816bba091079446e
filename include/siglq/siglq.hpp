/* A thin C++17 wrapper: handles that free themselves, and exceptions in place of statuses.
 *
 * It covers the main workflow: state a problem, solve, report, save, and run live. Each member is
 * the C function of the same name, and the C headers document it. Any other function is one
 * Context::call() or Context::make() away. Objects move and do not copy; one that has been moved
 * from holds NULL, which the library refuses. No object refers to a context. */
#ifndef SIGLQ_SIGLQ_HPP
#define SIGLQ_SIGLQ_HPP

#include <algorithm>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include <siglq/siglq.h>

namespace siglq
{
/* Lets code that was built with two releases of this header share a process. */
inline namespace v3
{

/* A failed call. what() is the context's message. */
class Error : public std::runtime_error
{
public:
    Error(siglq_status status, const char *message) : std::runtime_error(message), status_(status)
    {
    }
    siglq_status status() const noexcept { return status_; }

private:
    siglq_status status_;
};

/* An array argument: a pointer and a length, a contiguous container, or a list in braces. It is
 * only a view, to be passed straight to a call. */
template <class T>
class Span
{
public:
    Span() noexcept = default;
    Span(T *data, size_t size) noexcept : data_(data), size_(size) {}
    template <class Container, class = std::enable_if_t<std::is_convertible_v<
                                   decltype(std::data(std::declval<Container &>())), T *>>>
    // NOLINTNEXTLINE(bugprone-forwarding-reference-overload): a Span has no data() to match
    Span(Container &&values) noexcept : Span(std::data(values), std::size(values))
    {
    }
    Span(std::initializer_list<std::remove_const_t<T>> values) noexcept
        : Span(std::data(values), values.size())
    {
    }

    T *pointer() const noexcept { return size_ > 0 ? data_ : nullptr; }
    size_t length() const noexcept { return size_; }
    T &operator[](size_t index) const noexcept { return data_[index]; }
    T *begin() const noexcept { return data_; }
    T *end() const noexcept { return data_ + size_; }

private:
    T *data_ = nullptr;
    size_t size_ = 0;
};
using Input = Span<const double>;
using Output = Span<double>;

/* Owns one C handle. */
template <class T, void (*Free)(T *)>
class Handle
{
public:
    using pointer = T *;
    explicit Handle(T *owned) noexcept : owned_(owned) {}
    T *get() noexcept { return owned_.get(); }
    const T *get() const noexcept { return owned_.get(); }

private:
    struct Deleter {
        void operator()(T *owned) const noexcept { Free(owned); }
    };
    std::unique_ptr<T, Deleter> owned_;
};
using Tensor = Handle<siglq_tensor, siglq_tensor_free>;
using Riccati = Handle<siglq_riccati, siglq_riccati_free>;
using Qp = Handle<siglq_qp, siglq_qp_free>;

class Context : public Handle<siglq_context, siglq_context_free>
{
public:
    /* Returns true to go on. An exception cancels the call, and is thrown again from it. */
    using Progress = std::function<bool(const char *stage, double fraction)>;

    Context() : Handle(create()) {}

    /* Throws unless `status`, from a call on this context, is SIGLQ_OK. */
    void check(siglq_status status)
    {
        if (status == SIGLQ_OK) {
            return;
        }
        if (listener_ && listener_->thrown) {
            std::rethrow_exception(std::exchange(listener_->thrown, nullptr));
        }
        throw Error(status,
                    get() != nullptr ? siglq_context_get_message(get()) : "context is NULL");
    }

    /* Calls a C function, with this context before `arguments`. */
    template <class Function, class... Arguments>
    void call(Function function, Arguments... arguments)
    {
        check(function(get(), arguments...));
    }

    /* Calls a C constructor, as in make<Riccati>(siglq_riccati_create, problem.get()). */
    template <class Owner, class Function, class... Arguments>
    Owner make(Function function, Arguments... arguments)
    {
        typename Owner::pointer made = nullptr;
        const siglq_status status = function(get(), arguments..., &made);
        Owner owner(made);
        check(status);
        return owner;
    }

    void set_threads(size_t threads) { call(siglq_context_set_threads, threads); }
    void set_memory_limit(size_t bytes) { call(siglq_context_set_memory_limit, bytes); }
    void set_progress(Progress progress)
    {
        auto listener = std::make_unique<Listener>(Listener{std::move(progress), nullptr});
        call(siglq_context_set_progress, listener->progress ? &Listener::hear : nullptr,
             listener.get());
        listener_ = std::move(listener);
    }

private:
    struct Listener {
        Progress progress;
        std::exception_ptr thrown;
        static int hear(void *user_data, const char *stage, double fraction) noexcept
        {
            auto *self = static_cast<Listener *>(user_data);
            try {
                return self->progress(stage, fraction) ? 0 : 1;
            } catch (...) {
                self->thrown = std::current_exception();
                return 1;
            }
        }
    };

    static siglq_context *create()
    {
        siglq_context *made = nullptr;
        const siglq_status status = siglq_context_create(&made);
        return status == SIGLQ_OK ? made : throw Error(status, siglq_status_describe(status));
    }

    std::unique_ptr<Listener> listener_;
};

namespace detail
{

/* For the lengths that the C functions take on trust. */
inline void require(bool holds, const char *message)
{
    if (!holds) {
        throw Error(SIGLQ_INVALID_ARGUMENT, message);
    }
}

/* A copy of what a getter lends, which is empty for NULL. */
template <class T>
std::vector<T> copy_of(const T *values, size_t length)
{
    return values != nullptr ? std::vector<T>(values, values + length) : std::vector<T>();
}

inline std::string copy_of(const char *text)
{
    return text != nullptr ? text : "";
}

/* A string for C, which would cut it short at a NUL. */
inline const char *c_string(const std::string &text)
{
    require(text.find('\0') == std::string::npos, "a name must not hold a NUL");
    return text.c_str();
}

} // namespace detail

class Problem : public Handle<siglq_problem, siglq_problem_free>
{
public:
    /* As siglq_payoff_fn, so several threads may call it at once. An exception fails the call that
     * asked for the payoff, and is thrown again from it. */
    using Payoff = std::function<void(Input times, Input values, Output payoff)>;

    /* Values for some of the constants of a problem in words. */
    using Constants = std::map<std::string, double>;

    using Handle::Handle;
    Problem(Context &context, size_t states, size_t controls, size_t noises, double horizon)
        : Problem(context.make<Problem>(siglq_problem_create, states, controls, noises, horizon))
    {
    }

    static Problem parse(Context &context, std::string_view text, const Constants &constants = {})
    {
        return read(context, constants, siglq_problem_parse, text.data(), text.size());
    }
    static Problem load_file(Context &context, const std::string &path,
                             const Constants &constants = {})
    {
        return read(context, constants, siglq_problem_load_file, detail::c_string(path));
    }
    std::string print(Context &context) const
    {
        size_t size = 0;
        context.call(siglq_problem_print, get(), nullptr, size_t{0}, &size);
        std::vector<char> text(size);
        context.call(siglq_problem_print, get(), text.data(), text.size(), &size);
        return text.data();
    }

    void set_coefficient(Context &context, siglq_coefficient coefficient, size_t power,
                         Input values)
    {
        context.call(siglq_problem_set_coefficient, get(), coefficient, power, values.pointer(),
                     values.length());
    }
    void set_calculus(Context &context, siglq_calculus calculus)
    {
        context.call(siglq_problem_set_calculus, get(), calculus);
    }
    void add_constraint(Context &context, double time, Input state, Input control, double lower,
                        double upper)
    {
        context.call(siglq_problem_add_constraint, get(), time, state.pointer(), state.length(),
                     control.pointer(), control.length(), lower, upper);
    }
    void set_table(Context &context, siglq_coefficient coefficient, Input times, Input values)
    {
        context.call(siglq_problem_set_table, get(), coefficient, times.length(), times.pointer(),
                     values.pointer(), values.length());
    }
    void add_limit(Context &context, siglq_variable variable, size_t index, double lower,
                   double upper)
    {
        context.call(siglq_problem_add_limit, get(), variable, index, lower, upper);
    }
    void add_limit_at(Context &context, siglq_variable variable, size_t index, double time,
                      double lower, double upper)
    {
        context.call(siglq_problem_add_limit_at, get(), variable, index, time, lower, upper);
    }
    void add_limit_table(Context &context, siglq_variable variable, size_t index, Input times,
                         Input lower, Input upper)
    {
        detail::require(lower.length() == times.length() && upper.length() == times.length(),
                        "lower and upper must have an entry for each of the times");
        context.call(siglq_problem_add_limit_table, get(), variable, index, times.length(),
                     times.pointer(), lower.pointer(), upper.pointer());
    }
    void add_leg(Context &context, size_t state, size_t noise, siglq_leg leg, siglq_fixing fixing,
                 double strike, double quantity)
    {
        context.call(siglq_problem_add_leg, get(), state, noise, leg, fixing, strike, quantity);
    }
    /* The problem owns the function. An empty one removes it. */
    void set_payoff(Context &context, Payoff payoff)
    {
        auto payer = std::make_unique<Payer>();
        payer->payoff = std::move(payoff);
        payer->states = siglq_problem_get_states(get());
        payer->noises = siglq_problem_get_noises(get());
        context.call(siglq_problem_set_payoff, get(), payer->payoff ? &Payer::pay : nullptr,
                     payer.get());
        payer_ = std::move(payer);
    }
    bool has_payoff() const noexcept { return siglq_problem_has_payoff(get()) != 0; }
    void set_name(Context &context, siglq_variable variable, size_t index, const std::string &name)
    {
        context.call(siglq_problem_set_name, get(), variable, index, detail::c_string(name));
    }
    /* Empty if there is none. */
    std::string name(siglq_variable variable, size_t index) const
    {
        return detail::copy_of(siglq_problem_get_name(get(), variable, index));
    }

    /* Returns action(). If that fails because the payoff has thrown, it throws the payoff's latest
     * exception in place of SIGLQ_IO_ERROR. The members that use a payoff go through here, and so
     * may a Context::call() or Context::make() of your own. */
    template <class Action>
    auto relay(Action action) const
    {
        const size_t before = latest().count;
        try {
            return action();
        } catch (const Error &error) {
            const Thrown after = latest();
            if (error.status() == SIGLQ_IO_ERROR && after.count > before) {
                std::rethrow_exception(after.exception);
            }
            throw;
        }
    }

private:
    template <class Function, class... Source>
    static Problem read(Context &context, const Constants &constants, Function function,
                        Source... source)
    {
        std::vector<const char *> names;
        std::vector<double> values;
        for (const auto &[name, value] : constants) {
            names.push_back(detail::c_string(name));
            values.push_back(value);
        }
        return context.make<Problem>(function, source..., names.size(), names.data(),
                                     values.data());
    }

    /* Calls on several contexts may share a problem, so none may take an exception away. */
    struct Thrown {
        size_t count = 0;
        std::exception_ptr exception;
    };

    struct Payer {
        Payoff payoff;
        size_t states = 0;
        size_t noises = 0;
        std::mutex mutex;
        Thrown thrown;

        static int pay(void *user_data, size_t points, const double *times, const double *values,
                       double *payoff) noexcept
        {
            auto *self = static_cast<Payer *>(user_data);
            try {
                self->payoff(Input(times, points), Input(values, points * self->noises),
                             Output(payoff, self->states));
                return 0;
            } catch (...) {
                const std::lock_guard<std::mutex> lock(self->mutex);
                self->thrown = {self->thrown.count + 1, std::current_exception()};
                return 1;
            }
        }
    };

    Thrown latest() const
    {
        if (!payer_) {
            return {};
        }
        const std::lock_guard<std::mutex> lock(payer_->mutex);
        return payer_->thrown;
    }

    std::unique_ptr<Payer> payer_;
};

class Quadratic : public Handle<siglq_quadratic, siglq_quadratic_free>
{
public:
    using Handle::Handle;
    void merge(Context &context, const Quadratic &other)
    {
        context.call(siglq_quadratic_merge, get(), other.get());
    }
    std::vector<double> export_sums(Context &context) const
    {
        std::vector<double> sums(siglq_quadratic_get_sums_length(get()));
        context.call(siglq_quadratic_export_sums, get(), sums.data(), sums.size());
        return sums;
    }
    void import_sums(Context &context, Input sums)
    {
        context.call(siglq_quadratic_import_sums, get(), sums.pointer(), sums.length());
    }
};

class Driver : public Handle<siglq_driver, siglq_driver_free>
{
public:
    using Handle::Handle;
    static Driver brownian(Context &context, size_t noises, double horizon)
    {
        return context.make<Driver>(siglq_driver_create_brownian, noises, horizon);
    }
    static Driver fractional(Context &context, size_t noises, double horizon, double hurst,
                             size_t steps, size_t paths, uint64_t seed)
    {
        return context.make<Driver>(siglq_driver_create_fractional, noises, horizon, hurst, steps,
                                    paths, seed);
    }
    static Driver paths(Context &context, size_t noises, double horizon, Span<const size_t> points,
                        Input times, Input values)
    {
        check_points(noises, points, times, values);
        return context.make<Driver>(siglq_driver_create_paths, noises, horizon, points.length(),
                                    points.pointer(), times.pointer(), values.pointer());
    }
    static Driver observed(Context &context, size_t noises, double horizon,
                           Span<const size_t> points, Input times, Input values,
                           Span<const siglq_transform> transforms, size_t lookback)
    {
        check_points(noises, points, times, values);
        return context.make<Driver>(siglq_driver_create_observed, noises, horizon, points.length(),
                                    points.pointer(), times.pointer(), values.pointer(),
                                    checked(transforms, noises), lookback);
    }
    static Driver series(Context &context, size_t noises, double horizon, Input values,
                         size_t window, size_t stride, siglq_transform transform)
    {
        return context.make<Driver>(siglq_driver_create_series, noises, horizon,
                                    rows(values, noises), values.pointer(), window, stride,
                                    transform);
    }
    static Driver windows(Context &context, size_t noises, double horizon, Input values,
                          Span<const siglq_transform> transforms, size_t lookback, size_t window,
                          Span<const size_t> starts)
    {
        return context.make<Driver>(
            siglq_driver_create_windows, noises, horizon, rows(values, noises), values.pointer(),
            checked(transforms, noises), lookback, window, starts.length(), starts.pointer());
    }
    Driver slice(Context &context, size_t first, size_t paths) const
    {
        return context.make<Driver>(siglq_driver_slice, get(), first, paths);
    }

private:
    static size_t rows(Input values, size_t noises)
    {
        detail::require(noises > 0 && values.length() % noises == 0,
                        "values must be whole rows, with an entry for each noise");
        return values.length() / noises;
    }
    static void check_points(size_t noises, Span<const size_t> points, Input times, Input values)
    {
        size_t left = times.length();
        bool fits = rows(values, noises) == left;
        for (size_t i = 0; i < points.length() && fits; left -= points[i++]) {
            fits = points[i] <= left;
        }
        detail::require(fits && left == 0,
                        "times and values must have a row for each of the points");
    }
    static const siglq_transform *checked(Span<const siglq_transform> transforms, size_t noises)
    {
        detail::require(transforms.length() == noises,
                        "transforms must have an entry for each noise");
        return transforms.pointer();
    }
};

class Result;
class Solver;

class Control : public Handle<siglq_control, siglq_control_free>
{
public:
    using Handle::Handle;
    static Control load_file(Context &context, const std::string &path)
    {
        return context.make<Control>(siglq_control_load_file, detail::c_string(path));
    }
    static Control load_buffer(Context &context, Span<const unsigned char> bytes)
    {
        return context.make<Control>(siglq_control_load_buffer, bytes.pointer(), bytes.length());
    }
    void save_file(Context &context, const std::string &path) const
    {
        context.call(siglq_control_save_file, get(), detail::c_string(path));
    }
    std::vector<unsigned char> save_buffer(Context &context) const
    {
        std::vector<unsigned char> bytes(siglq_control_get_saved_size(get()));
        context.call(siglq_control_save_buffer, get(), bytes.data(), bytes.size());
        return bytes;
    }

    size_t controls() const noexcept { return siglq_control_get_controls(get()); }
    size_t noises() const noexcept { return siglq_control_get_noises(get()); }
    size_t states() const noexcept { return siglq_control_get_states(get()); }
    size_t level() const noexcept { return siglq_control_get_level(get()); }
    size_t noise_degree() const noexcept { return siglq_control_get_noise_degree(get()); }
    size_t lookback() const noexcept { return siglq_control_get_lookback(get()); }
    size_t history() const noexcept { return siglq_control_get_history(get()); }
    size_t steps() const noexcept { return siglq_control_get_steps(get()); }
    int format() const noexcept { return siglq_control_get_format(get()); }
    double horizon() const noexcept { return siglq_control_get_horizon(get()); }

    /* These are copies, and are empty where the C function gives NULL. */
    std::vector<double> coefficients() const
    {
        return detail::copy_of(siglq_control_get_coefficients(get()),
                               siglq_control_get_length(get()));
    }
    std::vector<double> widths() const
    {
        return detail::copy_of(siglq_control_get_widths(get()), siglq_control_get_length(get()));
    }
    std::vector<siglq_transform> transforms() const
    {
        return detail::copy_of(siglq_control_get_transforms(get()),
                               noises() + siglq_control_get_inputs(get()));
    }
    std::vector<double> spans() const
    {
        return detail::copy_of(siglq_control_get_spans(get()), siglq_control_get_memories(get()));
    }
    std::vector<double> gains() const
    {
        return detail::copy_of(siglq_control_get_gains(get()),
                               steps() * controls() * siglq_control_get_gain_columns(get()));
    }
    std::vector<double> limits(siglq_variable variable, size_t index) const
    {
        return detail::copy_of(siglq_control_get_limits(get(), variable, index), 2 * (steps() + 1));
    }
    std::string name(siglq_variable variable, size_t index) const
    {
        return detail::copy_of(siglq_control_get_name(get(), variable, index));
    }
    std::vector<size_t> word(Context &context, size_t index) const
    {
        std::vector<size_t> letters(level() + 1);
        size_t length = 0;
        context.call(siglq_control_read_word, get(), index, letters.data(), letters.size(),
                     &length);
        letters.resize(length);
        return letters;
    }

    Result certify(Context &context, const Problem &problem) const;
    Result certify_fractional(Context &context, const Problem &problem, const Driver &driver) const;
    Result backtest(Context &context, const Problem &problem, const Driver &driver,
                    Output path_costs = {}) const;
    Result compare(Context &context, const Control &baseline, const Problem &problem,
                   const Driver &driver) const;
    Result compare_paths(Context &context, const Control &baseline, const Problem &problem,
                         const Driver &driver, Output path_costs, Output baseline_costs) const;
};

/* A result never changes, so unlike the other objects it may be copied. */
class Result
{
public:
    using pointer = siglq_result *;
    explicit Result(siglq_result *owned) : shared_(owned, siglq_result_free) {}
    const siglq_result *get() const noexcept { return shared_.get(); }

    bool has_figure(siglq_figure which) const noexcept
    {
        return siglq_result_has_figure(get(), which) != 0;
    }
    double figure(Context &context, siglq_figure which) const
    {
        double value = 0;
        context.call(siglq_result_read_figure, get(), which, &value);
        return value;
    }
    bool has_array(siglq_array which) const noexcept
    {
        return siglq_result_get_array_length(get(), which) > 0;
    }
    std::vector<double> array(Context &context, siglq_array which) const
    {
        const size_t length = siglq_result_get_array_length(get(), which);
        std::vector<double> values(length + 1); /* never NULL, so that an absent array is named */
        context.call(siglq_result_read_array, get(), which, values.data(), length);
        values.pop_back();
        return values;
    }
    /* The mean of each named cost of `problem`, by its name. */
    std::map<std::string, double> terms(Context &context, const Problem &problem) const
    {
        const std::vector<double> means = array(context, SIGLQ_ARRAY_TERMS);
        detail::require(means.size() == siglq_problem_get_costs(problem.get()),
                        "the result is of another problem");
        std::map<std::string, double> named;
        for (size_t i = 0; i < means.size(); i++) {
            named[siglq_problem_get_cost_name(problem.get(), i)] = means[i];
        }
        return named;
    }
    /* The report of a solve by `solver`, or of a test of `control`. */
    std::string report(Context &context, const Problem &problem, const Solver &solver) const;
    std::string report(Context &context, const Problem &problem, const Control &control) const
    {
        return write(context, siglq_report_create_test, problem, control.get());
    }
    /* A copy of the control that a solve found. */
    Control control(Context &context) const
    {
        return context.make<Control>(siglq_control_copy, siglq_result_get_control(get()));
    }
    /* A copy of the baseline of the holdout. */
    std::optional<Control> baseline(Context &context) const
    {
        const siglq_control *part = siglq_result_get_baseline(get());
        return part != nullptr
                   ? std::optional<Control>(context.make<Control>(siglq_control_copy, part))
                   : std::nullopt;
    }
    std::optional<Result> holdout() const
    {
        const siglq_result *part = siglq_result_get_holdout(get());
        return part != nullptr ? std::optional<Result>(Result(*this, part)) : std::nullopt;
    }
    std::vector<std::pair<siglq_warning, std::string>> warnings() const
    {
        std::vector<std::pair<siglq_warning, std::string>> all;
        while (const char *text = siglq_result_get_warning_text(get(), all.size())) {
            all.emplace_back(siglq_result_get_warning(get(), all.size()), text);
        }
        return all;
    }

private:
    Result(const Result &whole, const siglq_result *part) noexcept : shared_(whole.shared_, part) {}
    template <class Function, class Subject>
    std::string write(Context &context, Function function, const Problem &problem,
                      const Subject *subject) const
    {
        const auto made = context.make<Handle<siglq_report, siglq_report_free>>(
            function, problem.get(), subject, get(), nullptr, nullptr, 0.0);
        return siglq_report_get_text(made.get());
    }

    std::shared_ptr<const siglq_result> shared_;
};

inline Result Control::certify(Context &context, const Problem &problem) const
{
    return context.make<Result>(siglq_control_certify, get(), problem.get());
}

inline Result Control::certify_fractional(Context &context, const Problem &problem,
                                          const Driver &driver) const
{
    return context.make<Result>(siglq_control_certify_fractional, get(), problem.get(),
                                driver.get());
}

inline Result Control::backtest(Context &context, const Problem &problem, const Driver &driver,
                                Output path_costs) const
{
    return problem.relay([&] {
        return context.make<Result>(siglq_control_backtest, get(), problem.get(), driver.get(),
                                    path_costs.pointer(), path_costs.length());
    });
}

inline Result Control::compare(Context &context, const Control &baseline, const Problem &problem,
                               const Driver &driver) const
{
    return problem.relay([&] {
        return context.make<Result>(siglq_control_compare, get(), baseline.get(), problem.get(),
                                    driver.get());
    });
}

inline Result Control::compare_paths(Context &context, const Control &baseline,
                                     const Problem &problem, const Driver &driver,
                                     Output path_costs, Output baseline_costs) const
{
    const size_t length = std::max(path_costs.length(), baseline_costs.length());
    detail::require(path_costs.length() == baseline_costs.length() || path_costs.length() == 0 ||
                        baseline_costs.length() == 0,
                    "path_costs and baseline_costs must have the same length, or one be empty");
    return problem.relay([&] {
        return context.make<Result>(siglq_control_compare_paths, get(), baseline.get(),
                                    problem.get(), driver.get(), path_costs.pointer(),
                                    baseline_costs.pointer(), length);
    });
}

/* SIGLQ_TOLERANCE_NOT_MET, with the best that was found. */
class ToleranceNotMet : public Error
{
public:
    ToleranceNotMet(const char *message, Result best)
        : Error(SIGLQ_TOLERANCE_NOT_MET, message), best_(std::move(best))
    {
    }
    const Result &best() const noexcept { return best_; }

private:
    Result best_;
};

class Solver : public Handle<siglq_solver, siglq_solver_free>
{
public:
    using Handle::Handle;
    explicit Solver(Context &context) : Solver(context.make<Solver>(siglq_solver_create)) {}

    void set_control_level(Context &context, size_t level)
    {
        context.call(siglq_solver_set_control_level, get(), level);
    }
    void set_tolerance(Context &context, double gap)
    {
        context.call(siglq_solver_set_tolerance, get(), gap);
    }
    void set_auto_level(Context &context) { context.call(siglq_solver_set_auto_level, get()); }
    void set_feedback(Context &context, bool feedback)
    {
        context.call(siglq_solver_set_feedback, get(), feedback ? 1 : 0);
    }
    void set_steps(Context &context, size_t steps)
    {
        context.call(siglq_solver_set_steps, get(), steps);
    }
    void set_covariance(Context &context, size_t noises, Input covariance)
    {
        context.call(siglq_solver_set_covariance, get(), noises, covariance.pointer(),
                     covariance.length());
    }
    void set_noise_degree(Context &context, size_t degree)
    {
        context.call(siglq_solver_set_noise_degree, get(), degree);
    }
    void set_memory(Context &context, Input spans)
    {
        context.call(siglq_solver_set_memory, get(), spans.length(), spans.pointer());
    }
    void set_squash(Context &context, bool squash)
    {
        context.call(siglq_solver_set_squash, get(), squash ? 1 : 0);
    }
    void set_season(Context &context, size_t period, size_t cycles)
    {
        context.call(siglq_solver_set_season, get(), period, cycles);
    }
    void set_lookback(Context &context, size_t steps)
    {
        context.call(siglq_solver_set_lookback, get(), steps);
    }
    void set_state_level(Context &context, size_t level)
    {
        context.call(siglq_solver_set_state_level, get(), level);
    }
    void set_ridge(Context &context, double ridge)
    {
        context.call(siglq_solver_set_ridge, get(), ridge);
    }
    void set_auto_ridge(Context &context) { context.call(siglq_solver_set_auto_ridge, get()); }
    void set_holdout(Context &context, double fraction)
    {
        context.call(siglq_solver_set_holdout, get(), fraction);
    }

    Result run(Context &context, const Problem &problem, const Driver &driver) const
    {
        return problem.relay([&] {
            siglq_result *made = nullptr;
            const siglq_status status =
                siglq_solver_run(context.get(), get(), problem.get(), driver.get(), &made);
            Result result(made);
            if (status == SIGLQ_TOLERANCE_NOT_MET) {
                throw ToleranceNotMet(siglq_context_get_message(context.get()), std::move(result));
            }
            context.check(status);
            return result;
        });
    }
    /* Under Brownian noise in closed form. */
    Result run(Context &context, const Problem &problem) const
    {
        return run(context, problem,
                   Driver::brownian(context, siglq_problem_get_noises(problem.get()),
                                    siglq_problem_get_horizon(problem.get())));
    }
    Quadratic assemble(Context &context, const Problem &problem, const Driver &driver) const
    {
        return problem.relay([&] {
            return context.make<Quadratic>(siglq_solver_assemble, get(), problem.get(),
                                           driver.get());
        });
    }
    Result run_quadratic(Context &context, const Problem &problem, const Quadratic &quadratic) const
    {
        return context.make<Result>(siglq_solver_run_quadratic, get(), problem.get(),
                                    quadratic.get());
    }
};

inline std::string Result::report(Context &context, const Problem &problem,
                                  const Solver &solver) const
{
    return write(context, siglq_report_create_solve, problem, solver.get());
}

class Live : public Handle<siglq_live, siglq_live_free>
{
public:
    using Handle::Handle;
    Live(Context &context, const Control &control)
        : Live(context.make<Live>(siglq_live_create, control.get()))
    {
    }

    static Live load_snapshot(Context &context, const Control &control,
                              Span<const unsigned char> bytes)
    {
        return context.make<Live>(siglq_live_load_snapshot, control.get(), bytes.pointer(),
                                  bytes.length());
    }
    std::vector<unsigned char> save_snapshot(Context &context) const
    {
        size_t size = 0;
        context.call(siglq_live_save_snapshot, get(), nullptr, size_t{0}, &size);
        std::vector<unsigned char> bytes(size);
        context.call(siglq_live_save_snapshot, get(), bytes.data(), bytes.size(), &size);
        bytes.resize(size);
        return bytes;
    }
    Live copy(Context &context) const { return context.make<Live>(siglq_live_copy, get()); }
    void reset() noexcept { siglq_live_reset(get()); }
    /* For a hot path: throwing allocates, and a member named try_ never does. */
    [[nodiscard]] siglq_status try_push(Context &context, double time, Input observation,
                                        Output control) noexcept
    {
        return siglq_live_push(context.get(), get(), time, observation.pointer(),
                               observation.length(), control.pointer(), control.length());
    }
    void push(Context &context, double time, Input observation, Output control)
    {
        context.check(try_push(context, time, observation, control));
    }
    [[nodiscard]] siglq_status try_push_state(Context &context, double time, Input observation,
                                              Input state, Output control, unsigned &flags) noexcept
    {
        return siglq_live_push_state(context.get(), get(), time, observation.pointer(),
                                     observation.length(), state.pointer(), state.length(),
                                     control.pointer(), control.length(), &flags);
    }
    /* Returns a sum of siglq_tick bits. */
    unsigned push_state(Context &context, double time, Input observation, Input state,
                        Output control)
    {
        unsigned flags = 0;
        context.check(try_push_state(context, time, observation, state, control, flags));
        return flags;
    }
    [[nodiscard]] siglq_status try_push_history(Context &context, double time,
                                                Input observation) noexcept
    {
        return siglq_live_push_history(context.get(), get(), time, observation.pointer(),
                                       observation.length());
    }
    void push_history(Context &context, double time, Input observation)
    {
        context.check(try_push_history(context, time, observation));
    }
};

} // namespace v3
} // namespace siglq

#endif
