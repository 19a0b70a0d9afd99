'use client';

import type { ReactNode } from 'react';

export interface NavBarProps {
  children?: ReactNode;
}

export function NavBar({ children }: NavBarProps) {
  return <div className="nav-bar">{children}</div>;
}
