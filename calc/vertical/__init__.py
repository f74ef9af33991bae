"""What the ground gives a pile along its axis: by formula, by load test and by torque."""
