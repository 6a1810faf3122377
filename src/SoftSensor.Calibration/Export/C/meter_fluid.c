/* ---- Inputs that describe the fluid ---- */

/* An ideal gas from g/mol, degrees Celsius and kPa. The kinematic viscosities are by Sutherland's law for air, and Vogel's for water. */
#define KELVIN(celsius) ((celsius) + 273.15)
#define GAS_DENSITY(molar_mass, celsius, kilopascals) ((kilopascals) * (molar_mass) / (8.314462618 * KELVIN(celsius)))
#define GAS_VISCOSITY(celsius, density) (1.458e-6 * KELVIN(celsius) * sqrt(KELVIN(celsius)) / (KELVIN(celsius) + 110.4) / (density))
#define WATER_VISCOSITY(celsius) (2.414e-5 * pow(10, 247.8 / (KELVIN(celsius) - 140)) / (1000 - 0.0178 * pow(fabs((celsius) - 4), 1.7)))

/* The value if it is possible. Otherwise NaN, and the reading has this quality at best. */
static double fluid_input(double value, double least, double most, int quality, verdict *found)
{
    int is_possible = value >= least && value <= most;
    flag_all(found, is_possible ? 0 : isfinite(value) ? NAME_OUT_OF_RANGE : NAME_INPUT_MISSING, is_possible ? NAME_GOOD : quality);
    return is_possible ? value : NOT_A_NUMBER;
}
